"""A put on the Cox-Ingersoll-Ross rate. The slides give no constants, so these are ours."""

from functools import cache

import numpy as np
from scipy.special import chndtr, ndtr

from pmc_core.arrays import FloatArray, midpoints
from pmc_core.densities.elliptical import Gaussian

REVERSION, LEVEL, VOLATILITY, START, STEPS = 0.2, 0.08, 0.1, 0.08, 50
DELTA = 1 / STEPS


def _step(rates: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the mean and sd of the next Euler step."""
    return rates + REVERSION * (LEVEL - rates) * DELTA, VOLATILITY * np.sqrt(DELTA * np.maximum(rates, 0))


def paths(shocks: FloatArray) -> FloatArray:
    """Return rates of shape (STEPS + 1, n), from standard normal shocks of shape (n, STEPS)."""
    rates = [np.full(len(shocks), START)]
    for shock in shocks.T:
        mean, sd = _step(rates[-1])
        rates.append(mean + sd * shock)
    return np.array(rates)


def payoff(shocks: FloatArray, strike: float) -> FloatArray:
    values: FloatArray = np.maximum(strike - paths(shocks)[-1], 0)
    return values


def drifted_shocks(drift: float) -> list[Gaussian]:
    """Return the distributions of the shocks when the Brownian motion has drift −`drift`, 0 and `drift`."""
    return [Gaussian(np.full(STEPS, sign * drift * np.sqrt(DELTA)), 1) for sign in (-1, 0, 1)]


def diffusion_price(strike: float) -> float:
    """Return the exact price under the diffusion, whose final rate is a scaled noncentral χ²."""
    scale = VOLATILITY**2 * -np.expm1(-REVERSION) / (4 * REVERSION)
    degrees, shift = 4 * REVERSION * LEVEL / VOLATILITY**2, START * np.exp(-REVERSION) / scale
    below = chndtr(strike / scale, degrees + np.array([0, 2, 4]), shift)
    return float(strike * below[0] - scale * (degrees * below[1] + shift * below[2]))


@cache
def _euler_distribution() -> tuple[FloatArray, FloatArray]:
    """Return a grid of rates and their probabilities just before the last Euler step."""
    rates = midpoints(np.linspace(0, 0.32, 1002))
    mean, sd = _step(np.append(rates, START)[:, None])
    moves = np.exp(-np.minimum(((rates - mean) / sd) ** 2 / 2, 200))
    moves /= moves.sum(axis=1, keepdims=True)
    masses = moves[-1]
    for _ in range(STEPS - 2):
        masses = masses @ moves[:-1]
    return rates, masses


def euler_moments(strike: float) -> tuple[float, float]:
    """Return the mean and variance of the simulated payoff. The last step is integrated exactly."""
    rates, masses = _euler_distribution()
    mean, sd = _step(rates)
    z = (strike - mean) / sd
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
    price = float(masses @ (sd * (z * ndtr(z) + density)))
    return price, float(masses @ (sd**2 * ((z**2 + 1) * ndtr(z) + z * density))) - price**2
