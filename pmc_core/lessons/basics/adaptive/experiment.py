"""Invalid and controlled adaptive MCMC, on the posterior of a Student location."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, softmax
from pmc_core.lessons.kit.outcome import Outcome, Progress, limit_work, part, tracked
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.mcmc.controlled import CONTROLS, controlled
from pmc_core.mcmc.invalid import fitted_normal, kernel_density
from pmc_core.mcmc.metropolis import Step

LABELS = {
    "fitted-normal": "Fitted normal",
    "kernel-density": "Kernel density",
    "acceptance": "Controlled: acceptance",
    "autocorrelation": "Controlled: autocorrelation",
    "moments": "Controlled: moments",
}
DF = 3
# Our own draws, since the slides print none.
DATA = np.random.default_rng(0).standard_t(DF, 10)
# A chain fails if the Kolmogorov distance from its second half to the posterior exceeds this.
TOLERANCE = 0.25


def logpdf(points: FloatArray) -> FloatArray:
    values: FloatArray = -(DF + 1) / 2 * np.log(DF + (points - DATA) ** 2).sum(axis=1)
    return values


_GRID = np.linspace(-8, 8, 4001)
_MASSES = softmax(logpdf(_GRID[:, None]))
MEAN = float(_MASSES @ _GRID)
SD = float(np.sqrt(_MASSES @ (_GRID - MEAN) ** 2))


@dataclass(frozen=True)
class AdaptiveSettings(Settings):
    variance: float = Real(
        "Initial variance",
        "Of each chain's first two values, and of a controlled walk's first step.",
        0.01,
        10,
        0.05,
    ).default(0.1)
    offset: float = Real("Start", "How far above the posterior mean the chains begin.", -3, 3).default(1.0)
    steps: int = Integer("Steps", "The kernel density scheme costs their square.", 100, 5000, 200).default(
        800
    )
    chains: int = Integer("Chains", "Of each scheme.", 10, 300, 10).default(50)
    seed: int = SEED.default(1)


SETTINGS = AdaptiveSettings
PRESETS = {
    "narrow-start": Preset("Initial variance 0.1"),
    "medium-start": Preset("Initial variance 0.5", {"variance": 0.5}),
    "wide-start": Preset("Initial variance 2.5", {"variance": 2.5}),
}


@dataclass(frozen=True, eq=False)
class Adaptation(Outcome):
    """By scheme, length and chain: the mean and sd of the second half, and its distance from the truth."""

    lengths: IntArray
    moments: FloatArray
    distances: FloatArray

    @property
    def failing(self) -> FloatArray:
        shares: FloatArray = np.mean(self.distances > TOLERANCE, axis=2)
        return shares


def _distances(chains: FloatArray) -> FloatArray:
    levels = np.interp(np.sort(chains, axis=0), _GRID, np.cumsum(_MASSES))
    values: FloatArray = np.abs(levels - (np.arange(len(chains))[:, None] + 0.5) / len(chains)).max(
        axis=0
    ) + 0.5 / len(chains)
    return values


def run(settings: AdaptiveSettings, progress: Progress) -> Adaptation:
    limit_work(settings.steps**2 * settings.chains, "steps² × chains", 3e9)
    rng, sd = np.random.default_rng(settings.seed), np.sqrt(settings.variance)
    history = MEAN + settings.offset + sd * rng.standard_normal((2, settings.chains))
    schemes: list[Iterator[Step]] = [
        fitted_normal(logpdf, history, rng),
        kernel_density(logpdf, history, rng),
    ]
    schemes += [
        (step for step, _ in controlled(logpdf, history[-1], sd, control, rng)) for control in CONTROLS
    ]
    lengths, moments, distances = settings.steps * np.arange(1, 17) // 16, [], []
    for k, steps in enumerate(schemes):
        chains = np.array(
            [step.points[:, 0] for step in tracked(steps, settings.steps, part(progress, k, len(schemes)))]
        )
        halves = [chains[length // 2 : length] for length in lengths]
        moments.append([np.column_stack([half.mean(axis=0), half.std(axis=0)]) for half in halves])
        distances.append([*map(_distances, halves)])
    failed = (np.array(distances)[:, -1] > TOLERANCE).sum(axis=1)
    text = (
        f"Of {settings.chains} chains each, {failed[0]} with the fitted normal and {failed[1]} with the "
        "kernel density are still "
        f"far from the posterior after {settings.steps:,} steps, against {failed[2]}, {failed[3]} and "
        f"{failed[4]} with the three controlled schemes."
    )
    return Adaptation(
        Verdict(bool(failed[:2].min() > failed[2:].max()), text),
        lengths,
        np.array(moments),
        np.array(distances),
    )
