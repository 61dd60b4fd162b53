"""Douc et al.'s contingency table, iteration by iteration, as in their figures 3 and 4."""

from collections.abc import Iterator

import numpy as np

from pmc_core.arrays import FloatArray, spread_indices
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, declare_work
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Preset, Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.pmc.recorders import Marginals
from pmc_core.lessons.pmc.setup import MAIN_WEIGHTINGS, PARTICLES, PmcSettings, Setup
from pmc_core.problems.contingency import MLE, log_likelihood
from pmc_core.problems.problem import binned_density
from pmc_core.samplers.pmc.sampler import PmcState
from pmc_core.weights.diagnostics import share_carrying

LIKELIHOOD_EDGES = log_likelihood(MLE[None])[0] + np.linspace(-8, 0, 33)
# Values of Nω̄ at which the weights' distribution function is read.
WEIGHT_LEVELS = np.geomspace(1e-3, 1e3, 61)


class TableSettings(Settings):
    n: int = PARTICLES.default(20_000)
    iterations: int = Integer("Iterations T", "Updates of α.", 1, 20).default(5)
    weighting: str = Choice("Weighting", "The paper uses Rao-Blackwell.", MAIN_WEIGHTINGS).default(
        "rao-blackwell"
    )
    seed: int = SEED.default(1)


PRESETS = {
    "five-iterations": Preset("Five iterations"),
    "large": Preset("More particles", {"n": 50_000}),
    "d-kernel": Preset("With the D-kernel", {"weighting": "d-kernel"}),
}


class ContingencyOutcome(Outcome):
    """One row per iteration, the start included. `clouds` are resampled points."""

    setup: Setup
    weighting: str
    alphas: FloatArray
    marginals: Marginals
    clouds: FloatArray
    likelihoods: FloatArray
    weight_cdfs: FloatArray


def run(settings: TableSettings, progress: Progress) -> ContingencyOutcome:
    declare_work(settings.n * settings.iterations / 2e7)
    setup = PmcSettings(target="douc-3", n=settings.n, iterations=settings.iterations).setup()
    marginals, rows = Marginals(setup.problem), []

    def watch(states: Iterator[PmcState]) -> Iterator[PmcState]:
        for state in marginals.recording(states):
            sample = state.sample
            cloud = sample.points[state.survivors[spread_indices(setup.n, 500)]]
            likelihood = binned_density(log_likelihood(sample.points), sample.weights, LIKELIHOOD_EDGES)
            cdf = np.searchsorted(np.sort(sample.weights), WEIGHT_LEVELS / setup.n) / setup.n
            rows.append((cloud, likelihood, cdf))
            yield state

    result = setup.run(setup.sampler(settings.weighting), settings.seed, progress, watch)
    sample, alphas = result.sample, result.alphas
    clouds, likelihoods, cdfs = map(np.array, zip(*rows, strict=True))
    best, right = int(np.argmax(alphas[-1])), int(np.argmax(setup.objective().criterion.optimum))
    text = (
        f"Kernel {best + 1} ({setup.names[best]}) ends with α = {alphas[-1, best]:.3f}, and the best mixture "
        f"gives most to kernel {right + 1}. {share_carrying(sample.weights, 0.95):.0%} of the particles "
        "carry 95% of the weight."
    )
    verdict = Verdict(best == right, text, setup.trust(settings.weighting, result))
    return ContingencyOutcome(
        verdict, setup, settings.weighting, alphas, marginals, clouds, likelihoods, cdfs, sample=sample
    )


EXPERIMENT = Experiment(
    TableSettings, run, PRESETS, controls=("n", "weighting"), precomputed={"weighting": [*MAIN_WEIGHTINGS]}
)
