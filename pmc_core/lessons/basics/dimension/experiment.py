"""A proposal that is a little wrong in every coordinate, as the coordinates multiply."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.densities.elliptical import Gaussian
from pmc_core.lessons.basics.sobol import DRAWS, sobol_normals
from pmc_core.lessons.kit.checks import MIN_ESS, check_against_truth, check_ess, grounds
from pmc_core.lessons.kit.experiment import (
    Experiment,
    Outcome,
    Progress,
    declare_work,
    limit_work,
    part,
    tracked,
)
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.summary import Summary

TARGET = Gaussian(0, 1)
RERUNS = 16


class DimensionSettings(Settings):
    centre: float = Real("Centre", "Of the proposal, in every coordinate. The target's is 0.", -2, 2).default(
        0.3
    )
    scale: float = Real("Scale", "The proposal's sd. The target's is 1.", 0.75, 4, 0.05).default(1.5)
    dimension: int = Integer("Largest dimension", "The player adds one coordinate at a time.", 2, 60).default(
        40
    )
    n: int = Integer("Draws N", "The same in every dimension.", 100, 200_000, 1000).default(10_000)
    draws: str = DRAWS.default("random")
    seed: int = SEED.default(1)

    def proposal(self) -> Gaussian:
        return Gaussian(self.centre, self.scale**2)


PRESETS = {
    "collapse": Preset("ESS collapses with dimension"),
    "close": Preset("A much closer proposal", {"centre": 0, "scale": 1.1, "dimension": 60}),
    "even-draws-fade": Preset("Sobol points lose their lead", {"draws": "sobol", "n": 4096, "dimension": 30}),
}


class DimensionOutcome(Outcome):
    """The weights' summaries in each dimension.

    `exact` is the limit of ESS ÷ N in each of `dimensions`. `last` has the last coordinate alone. With Sobol
    points, `log_errors` has those of the average weight: for them and for random draws, by rerun and
    dimension.
    """

    settings: DimensionSettings
    dimensions: IntArray
    history: list[Summary]
    exact: FloatArray
    last: WeightedSample
    log_errors: FloatArray | None


def _log_errors(settings: DimensionSettings, rng: np.random.Generator, progress: Progress) -> FloatArray:
    shape, rows = (settings.n, settings.dimension), []
    for _ in tracked(range(RERUNS), RERUNS, progress):
        for normals in (sobol_normals(*shape, rng), rng.standard_normal(shape)):
            draws = settings.centre + settings.scale * normals
            terms = (normals**2 - draws**2) / 2 + np.log(settings.scale)
            rows.append(np.abs(np.exp(terms.cumsum(axis=1)).mean(axis=0) - 1))
    return np.log(np.maximum(rows, 1e-12)).reshape(RERUNS, 2, -1).swapaxes(0, 1)


def run(settings: DimensionSettings, progress: Progress) -> DimensionOutcome:
    rng, dimensions = np.random.default_rng(settings.seed), np.arange(1, settings.dimension + 1)
    proposal, log_weights, history = settings.proposal(), np.zeros(settings.n), []
    sobol_draws = log_errors = None
    declare_work(settings.n * settings.dimension / 2e8)
    if settings.draws == "sobol":
        limit_work(settings.n * settings.dimension, "draws × dimension, with Sobol points,", 2e6)
        sobol_draws = settings.centre + settings.scale * sobol_normals(settings.n, settings.dimension, rng)
        log_errors, progress = _log_errors(settings, rng, part(progress, 0, 2)), part(progress, 1, 2)
    for d in tracked(dimensions, len(dimensions), progress):
        coordinate = proposal.sample(settings.n, rng) if sobol_draws is None else sobol_draws[:, d - 1 : d]
        log_weights = log_weights + TARGET.logpdf(coordinate) - proposal.logpdf(coordinate)
        sample = WeightedSample(coordinate, log_weights, names=["the last coordinate"])
        history.append(Summary.of(sample))
    slack = 2 * settings.scale**2 - 1
    log_kept = np.log(np.sqrt(slack) / settings.scale**2) - settings.centre**2 / slack
    exact = np.exp(np.maximum(log_kept * dimensions, -70))
    text = (
        f"Each coordinate keeps {np.exp(log_kept):.4g} of the ESS. From dimension 1 to {settings.dimension}, "
        f"the ESS of {settings.n:,} draws went from {history[0].ess:,.0f} to {history[-1].ess:,.0f}."
    )
    warnings, ess = check_against_truth(sample, [0], [1], 0), exact[-1] * settings.n
    ess_text = "less than one draw" if ess < 1 else f"{ess:,.0f}"
    if sample.ess > 2 * ess:
        text += f" The exact rate gives {ess_text}: a measured ESS cannot see weights that were never drawn."
    if log_errors is not None:
        for size in (1, settings.dimension):
            difference = compare_means(*log_errors[:, :, size - 1])
            answer = difference.sentence("Sobol is closer", "Random is closer", "log error")
            text += f" Sobol or random, in dimension {size}? {answer}"
    if sample.ess >= MIN_ESS:  # otherwise there is already a warning on the measured ESS
        warnings += check_ess(ess, f"By the exact rate the ESS is only {ess_text}, below {MIN_ESS}.")
    trust = Trust(f"the weighted sample in dimension {settings.dimension}", warnings, grounds(sample))
    holds = bool(log_kept < 0 and history[-1].ess < history[0].ess)
    return DimensionOutcome(
        Verdict(holds, text, trust), settings, dimensions, history, exact, sample, log_errors
    )


EXPERIMENT = Experiment(
    DimensionSettings,
    run,
    PRESETS,
    controls=("scale", "dimension"),
    precomputed={"scale": (0.8, 1, 1.2, 1.5, 3)},
)
