"""Metropolis against PMC on a standard normal of growing dimension, for equal numbers of evaluations."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.densities.elliptical import Gaussian
from pmc_core.densities.kernels import RandomWalk
from pmc_core.lessons.kit.outcome import Outcome, Progress, limit_work, part, tracked
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.mcmc.controlled import SCALE_PER_SD
from pmc_core.mcmc.metropolis import random_walk
from pmc_core.pmc.loop import iterate_pmc

LABELS = {"metropolis": "Metropolis", "rao-blackwell": "Rao-Blackwell PMC"}
# The budget is spent in stages, and each sampler throws the first away.
STAGES = 5


@dataclass(frozen=True)
class RaceSettings(Settings):
    dimension: int = Integer("Largest dimension", "Six dimensions up to this one are tried.", 2, 60).default(
        30
    )
    budget: int = Integer("Budget", "Evaluations of the target in one run.", 500, 50_000, 1000).default(3000)
    runs: int = Integer("Runs", "Of each sampler, in each dimension.", 3, 50).default(8)
    seed: int = SEED.default(1)


SETTINGS = RaceSettings
PRESETS = {
    "thirty": Preset("Up to 30 dimensions"),
    "three": Preset("Up to 3 dimensions", {"dimension": 3, "runs": 30}),
}


@dataclass(frozen=True, eq=False)
class Errors(Outcome):
    """`errors` is the RMS error of the means, by sampler and dimension. `ess` is PMC's, per stage."""

    dimensions: IntArray
    errors: FloatArray
    ess: FloatArray


def _start(dim: int) -> Gaussian:
    return Gaussian(np.full(dim, 0.5), 2.0)


def _chain_errors(
    dimensions: IntArray, settings: RaceSettings, rng: np.random.Generator, progress: Progress
) -> FloatArray:
    # All dimensions run side by side, with their spare coordinates held at 0.
    dims = np.repeat(dimensions, settings.runs)[:, None]
    used, total = np.arange(dimensions[-1]) < dims, np.zeros((len(dims), dimensions[-1]))
    starts, burn_in = used * _start(int(dimensions[-1])).sample(len(dims), rng), settings.budget // STAGES
    walk = random_walk(
        lambda x: -np.einsum("ij,ij->i", x, x) / 2, starts, used * SCALE_PER_SD / np.sqrt(dims), rng
    )
    for step in islice(tracked(walk, settings.budget, progress), burn_in, None):
        total += step.points
    squares = ((total / (settings.budget - burn_in)) ** 2 / dims).sum(axis=1)
    values: FloatArray = np.sqrt(squares.reshape(len(dimensions), -1).mean(axis=1))
    return values


def _population(dim: int, n: int, rng: np.random.Generator) -> tuple[float, float]:
    """The squared error of the stages' estimates pooled by their ESS, and that ESS."""
    kernels = [
        RandomWalk(Gaussian(np.zeros(dim), sd**2)) for sd in (SCALE_PER_SD / np.sqrt(dim), 1, np.sqrt(2))
    ]
    states = iterate_pmc(Gaussian(np.zeros(dim), 1), kernels, _start(dim), n_particles=n, seed=rng)
    samples = [state.sample for state in islice(states, 1, STAGES)]
    sizes = [sample.ess for sample in samples]
    return float(
        np.mean(np.average([sample.mean() for sample in samples], axis=0, weights=sizes) ** 2)
    ), float(np.mean(sizes))


def run(settings: RaceSettings, progress: Progress) -> Errors:
    limit_work(settings.budget * settings.runs * settings.dimension, "budget × runs × dimension", 3e7)
    rng, dimensions = (
        np.random.default_rng(settings.seed),
        np.unique(np.geomspace(1, settings.dimension, 6).round().astype(int)),
    )
    chain = _chain_errors(dimensions, settings, rng, part(progress, 0, 2))
    squares, ess = np.mean(
        [
            [_population(int(dim), settings.budget // STAGES, rng) for _ in range(settings.runs)]
            for dim in tracked(dimensions, len(dimensions), part(progress, 1, 2))
        ],
        axis=1,
    ).T
    errors = np.array([chain, np.sqrt(squares)])
    text = " ".join(
        f"In dimension {dimensions[k]} the error is {errors[0, k]:.2g} for Metropolis and "
        f"{errors[1, k]:.2g} for PMC."
        for k in (0, -1)
    )
    return Errors(Verdict(bool(errors[0, -1] < errors[1, -1]), text), dimensions, errors, ess)
