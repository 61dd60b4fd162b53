"""Weighted averages that estimate a one-dimensional target's mean. Each gives one value per run."""

from itertools import islice

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.densities.distribution import Distribution
from pmc_core.jump.process import Process
from pmc_core.jump.schemes import Scheme
from pmc_core.mcmc.metropolis import random_walk


def by_sojourns(
    scheme: Scheme, points: FloatArray, means: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Return Σ ξ x / Σ ξ for each column of independent draws, or NaN for a run that kept none."""
    sojourns = scheme.sojourns(means, rng)
    with np.errstate(invalid="ignore"):
        averages: FloatArray = (sojourns * points).sum(axis=0) / sojourns.sum(axis=0)
    return averages


def by_independence_chain(
    process: Process, starts: FloatArray, n: int, rng: np.random.Generator
) -> FloatArray:
    """Return an independence chain's average, which weighs each accepted state by how long it stays."""
    averages: FloatArray = process.metropolis_states(np.arange(1.0, n + 1), starts, rng)[..., 0].mean(axis=1)
    return averages


def by_random_walk(
    target: Distribution, starts: FloatArray, scale: float, n: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Return the chain's average, and that of its proposals z weighted by π(z) / q(z | y) (section 3.4)."""
    steps = list(islice(random_walk(target.logpdf, starts, scale, rng), n))
    states = np.array([starts, *(step.points for step in steps)])[..., 0]
    proposals = np.array([step.proposals[:, 0] for step in steps])
    log_targets = np.array([step.log_target_proposed for step in steps])
    log_weights = log_targets + ((proposals - states[:-1]) / scale) ** 2 / 2
    return states[1:].mean(axis=0), (softmax(log_weights) * proposals).sum(axis=0)


def by_transition_density(rho: float, runs: int, n: int, rng: np.random.Generator) -> FloatArray:
    """Return the average of states weighted by π(y) / K(y | previous) (section 3.4).

    Here π = N(0, 1) and K = N(ρy, 1 − ρ²). It needs a transition density, which Metropolis-Hastings lacks.
    """
    noise = rng.standard_normal((n + 1, runs))
    states = noise.copy()
    for i in range(1, n + 1):
        states[i] = rho * states[i - 1] + np.sqrt(1 - rho**2) * noise[i]
    averages: FloatArray = (softmax((noise[1:] ** 2 - states[1:] ** 2) / 2) * states[1:]).sum(axis=0)
    return averages


def transition_density_variance(rho: float) -> float:
    """Return the asymptotic variance of `by_transition_density`, which is finite only for |ρ| < 1/2."""
    gap = 1 - 2 * rho**2
    return float((1 - rho**2) ** 2.5 * gap / (gap**2 - rho**2) ** 1.5) if abs(rho) < 0.5 else np.inf
