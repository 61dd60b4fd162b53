"""Pricing a put by PMC over whole paths, with three drifts as the kernels."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, spread_indices
from pmc_core.densities.elliptical import Gaussian
from pmc_core.densities.kernels import Independent
from pmc_core.densities.mixture import Mixture
from pmc_core.lessons.kit.outcome import Outcome, Progress, limit_work, tracked
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.pmc.loop import iterate_pmc
from pmc_core.pmc.theory import Variance
from pmc_core.problems import cir

PATHS_SHOWN = 24
REFERENCE_PATHS = 20_000
ESTIMATORS = {"plain-variance": "Plain weights", "variance": "Self-normalised weights"}


@dataclass(frozen=True)
class PutSettings(Settings):
    strike: float = Real(
        "Strike K", "The put pays K − X at the end, if that is positive.", 0.03, 0.12, 0.005
    ).default(0.04)
    drift: float = Real("Drift", "The outer kernels add ± this to the Brownian motion.", 0.5, 4).default(2.0)
    criterion: str = Choice(
        "Estimator", "Whose variance α minimises. The two have different optima.", ESTIMATORS
    ).default("plain-variance")
    n: int = Integer("Paths N", "Per iteration.", 200, 50_000, 1000).default(4000)
    iterations: int = Integer("Iterations T", "Updates of α.", 1, 40).default(8)
    seed: int = SEED.default(1)


SETTINGS = PutSettings
PRESETS = {
    "rare": Preset("A put that rarely pays"),
    "at-the-money": Preset("At the money", {"strike": 0.08}),
    "self-normalised": Preset("Self-normalised weights", {"criterion": "variance"}),
}


@dataclass(frozen=True, eq=False)
class Pricing(Outcome):
    """One entry per iteration, and the start too in `alphas` and `limit`. `paths` is (T, shown, times)."""

    settings: PutSettings
    alphas: FloatArray
    limit: FloatArray
    limit_variances: FloatArray
    prices: FloatArray
    variances: FloatArray
    paths: FloatArray
    path_kernels: IntArray


def _laws(drift: float) -> list[Gaussian]:
    return [Gaussian(np.full(cir.STEPS, sign * drift * np.sqrt(cir.DELTA)), 1) for sign in (-1, 0, 1)]


@lru_cache(maxsize=8)
def _theory(strike: float, drift: float, criterion: str) -> Variance:
    """From one long sample of the equal mixture, which reaches the paying paths far more often than π."""
    laws = _laws(drift)
    mixture = Mixture([1 / 3] * 3, laws)
    shocks = mixture.sample(REFERENCE_PATHS, 0)
    log_laws = np.stack([law.logpdf(shocks) for law in laws])
    errors = cir.payoff(shocks, strike) - (cir.euler_moments(strike)[0] if criterion == "variance" else 0)
    return Variance(log_laws, log_laws[1], errors * np.exp((log_laws[1] - mixture.logpdf(shocks)) / 2))


def run(settings: PutSettings, progress: Progress) -> Pricing:
    limit_work(settings.n * settings.iterations, "paths × iterations", 1e6)
    laws, h = _laws(settings.drift), partial(cir.payoff, strike=settings.strike)
    plain = settings.criterion == "plain-variance"
    kernels = [Independent(law) for law in laws]
    states = iterate_pmc(
        laws[1],
        kernels,
        laws[1],
        n_particles=settings.n,
        criterion=settings.criterion,
        h=h,
        seed=settings.seed,
    )
    shown = spread_indices(settings.n, min(PATHS_SHOWN, 200 // settings.iterations))
    alphas, moments, paths, path_kernels = [], [], [], []
    for state in tracked(states, settings.iterations + 1, progress):
        alphas.append(state.alpha)
        if state.move is None:
            continue
        if plain:
            terms = np.exp(state.sample.log_weights) * h(state.sample.points)
            moments.append((terms.mean(), terms.var()))
        else:
            estimate = state.sample.estimate(h)
            moments.append((estimate.value, settings.n * estimate.standard_error**2))
        paths.append(cir.paths(state.sample.points[shown]).T)
        path_kernels.append(state.move.chosen[shown])
    prices, variances = np.array(moments).T
    euler, plain_variance = cir.euler_moments(settings.strike)
    theory = _theory(settings.strike, settings.drift, settings.criterion)
    limit = theory.path(alphas[0], settings.iterations)
    error = np.sqrt(variances[-1] / settings.n)
    text = (
        f"The last iteration prices the put at {prices[-1]:.4g} ± {error:.2g}. "
        f"The exact price is {euler:.4g} for these "
        f"{cir.STEPS} Euler steps, and {cir.diffusion_price(settings.strike):.4g} for the diffusion. With "
        f"{ESTIMATORS[settings.criterion].lower()}, one path is worth "
        f"{plain_variance / variances[-1]:.3g} of plain Monte Carlo's."
    )
    return Pricing(
        Verdict(bool(abs(prices[-1] - euler) < 4 * error and variances[-1] < plain_variance), text),
        settings,
        np.array(alphas),
        limit,
        theory(limit[:-1]) - (euler**2 if plain else 0),
        prices,
        variances,
        np.array(paths),
        np.array(path_kernels),
    )
