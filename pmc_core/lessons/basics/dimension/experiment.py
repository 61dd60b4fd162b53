"""A proposal that is a little wrong in every coordinate, as the coordinates multiply."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.densities.elliptical import Gaussian
from pmc_core.lessons.kit.outcome import Outcome, Progress, tracked
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.summary import Summary


@dataclass(frozen=True)
class DimensionSettings(Settings):
    centre: float = Real("Centre", "Of the proposal, in every coordinate. The target's is 0.", -2, 2).default(
        0.3
    )
    scale: float = Real("Scale", "The proposal's sd. The target's is 1.", 0.75, 4, 0.05).default(1.5)
    dimension: int = Integer("Largest dimension", "The player adds one coordinate at a time.", 2, 60).default(
        40
    )
    n: int = Integer("Draws N", "The same in every dimension.", 100, 200_000, 1000).default(10_000)
    seed: int = SEED.default(1)


SETTINGS = DimensionSettings
PRESETS = {
    "collapse": Preset("ESS collapses with dimension"),
    "close": Preset("A much closer proposal", {"centre": 0, "scale": 1.1, "dimension": 60}),
}


@dataclass(frozen=True, eq=False)
class Collapse(Outcome):
    """`exact` is the limit of ESS ÷ N in each of `dimensions`."""

    dimensions: IntArray
    history: list[Summary]
    exact: FloatArray


def run(settings: DimensionSettings, progress: Progress) -> Collapse:
    rng, dimensions = np.random.default_rng(settings.seed), np.arange(1, settings.dimension + 1)
    target, proposal = Gaussian(0, 1), Gaussian(settings.centre, settings.scale**2)
    log_weights, history = np.zeros(settings.n), []
    for _ in tracked(dimensions, len(dimensions), progress):
        coordinate = proposal.sample(settings.n, rng)
        log_weights = log_weights + target.logpdf(coordinate) - proposal.logpdf(coordinate)
        history.append(Summary.of(WeightedSample(coordinate, log_weights)))
    slack = 2 * settings.scale**2 - 1
    log_kept = np.log(np.sqrt(slack) / settings.scale**2) - settings.centre**2 / slack
    exact = np.exp(np.maximum(log_kept * dimensions, -70))
    text = (
        f"Each coordinate keeps {np.exp(log_kept):.3g} of the ESS. From dimension 1 to {settings.dimension}, "
        f"the ESS of {settings.n:,} draws went from {history[0].ess:,.0f} to {history[-1].ess:,.0f}."
    )
    if exact[-1] * settings.n < 10:
        text += (
            f" The exact rate gives {exact[-1] * settings.n:.2g}: a measured ESS cannot see the weights "
            "that were never drawn."
        )
    return Collapse(Verdict(history[-1].ess < history[0].ess, text), dimensions, history, exact)
