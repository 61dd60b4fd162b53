"""Pricing a put by PMC over whole paths, with three drifts as the kernels."""

from functools import lru_cache, partial

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, safe_log, spread_indices
from pmc_core.densities.kernels import Independent
from pmc_core.densities.mixture import Mixture
from pmc_core.diagnostics.run import RunWarning
from pmc_core.lessons.kit import checks
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, tracked
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.problems import cir
from pmc_core.samplers.pmc.sampler import iterate_pmc
from pmc_core.samplers.pmc.theory import Variance
from pmc_core.weights.sample import WeightedSample

PATHS_SHOWN = 24
REFERENCE_PATHS = 20_000
ESTIMATORS = {"plain-variance": "Plain weights", "variance": "Self-normalised weights"}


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


PRESETS = {
    "rare": Preset("A put that rarely pays"),
    "at-the-money": Preset("At the money", {"strike": 0.08}),
    "self-normalised": Preset("Self-normalised weights", {"criterion": "variance"}),
}


class PutOutcome(Outcome):
    """One entry per iteration, and the start too in `alphas` and `limit`. `paths` is (T, shown, times)."""

    settings: PutSettings
    alphas: FloatArray
    limit: FloatArray
    limit_variances: FloatArray
    prices: FloatArray
    variances: FloatArray
    paths: FloatArray
    path_kernels: IntArray


@lru_cache(maxsize=8)
def _theory(strike: float, drift: float, criterion: str) -> Variance:
    """Return the variance criterion, estimated from the equal mixture, which pays more often than π."""
    proposals = cir.drifted_shocks(drift)
    mixture = Mixture([1 / 3] * 3, proposals)
    shocks = mixture.sample(REFERENCE_PATHS, 0)
    log_proposals = np.stack([proposal.logpdf(shocks) for proposal in proposals])
    errors = cir.payoff(shocks, strike) - (cir.euler_moments(strike)[0] if criterion == "variance" else 0)
    log_ratios = log_proposals[1] - mixture.logpdf(shocks)
    return Variance(log_proposals, log_proposals[1], errors * np.exp(log_ratios / 2))


def _priced(sample: WeightedSample, payoffs: FloatArray, plain: bool) -> tuple[float, FloatArray]:
    """Return the estimated price, and each path's contribution to its error."""
    if plain:
        terms = np.exp(sample.log_weights) * payoffs
        return float(terms.mean()), terms - terms.mean()
    price = float(sample.weights @ payoffs)
    return price, len(sample) * sample.weights * (payoffs - price)


def _warnings(sample: WeightedSample, payoffs: FloatArray) -> list[RunWarning]:
    """Return warnings about ωh. Only the paths that pay count, so the weights alone may be degenerate."""
    paying = WeightedSample(payoffs, sample.log_weights + safe_log(payoffs))
    found = checks.check_degeneracy(paying)
    return [checks.reworded(warning, f"Among the paths that pay: {warning}") for warning in found]


def run(settings: PutSettings, progress: Progress) -> PutOutcome:
    limit_work(settings.n * settings.iterations, "paths × iterations", 1e6)
    proposals, h = cir.drifted_shocks(settings.drift), partial(cir.payoff, strike=settings.strike)
    plain = settings.criterion == "plain-variance"
    kernels = [Independent(proposal) for proposal in proposals]
    states = iterate_pmc(
        proposals[1],
        kernels,
        proposals[1],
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
        price, deviations = _priced(state.sample, h(state.sample.points), plain)
        moments.append((price, np.mean(deviations**2)))
        paths.append(cir.paths(state.sample.points[shown]).T)
        path_kernels.append(state.move.chosen[shown])
    prices, variances = np.array(moments).T
    euler, plain_variance = cir.euler_moments(settings.strike)
    theory = _theory(settings.strike, settings.drift, settings.criterion)
    limit = theory.path(alphas[0], settings.iterations)
    error = np.sqrt(variances[-1] / settings.n)
    gain = compare_means(deviations**2 / plain_variance, np.ones(settings.n), paired=True)
    found = _warnings(state.sample, h(state.sample.points))
    found += checks.check_estimate("It", prices[-1], error, euler)
    text = (
        f"The last iteration prices the put at {prices[-1]:.4g} ± {error:.2g}. The exact price is "
        f"{euler:.4g} for these {cir.STEPS} Euler steps, and {cir.diffusion_price(settings.strike):.4g} for "
        "the diffusion. "
    )
    if found:
        text += "This run cannot measure its own variance."
    else:
        text += (
            f"With {ESTIMATORS[settings.criterion].lower()}, one path is worth "
            f"{plain_variance / variances[-1]:.3g} of plain Monte Carlo's. "
        ) + gain.sentence(
            "PMC has the lower variance", "Plain Monte Carlo has the lower variance", "their ratio"
        )
    return PutOutcome(
        Verdict(gain.first_is_lower and not found, text, Trust("the last iteration's price", found)),
        settings,
        np.array(alphas),
        limit,
        theory(limit[:-1]) - (euler**2 if plain else 0),
        prices,
        variances,
        np.array(paths),
        np.array(path_kernels),
    )


EXPERIMENT = Experiment(
    PutSettings, run, PRESETS, controls=("strike", "drift"), precomputed={"strike": (0.04, 0.06, 0.08)}
)
