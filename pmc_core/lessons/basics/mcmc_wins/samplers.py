"""The three samplers compared. They share a start and a budget, and estimate means that are all 0."""

from itertools import islice

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.densities.elliptical import Gaussian
from pmc_core.densities.kernels import RandomWalk
from pmc_core.densities.target import Target
from pmc_core.densities.truncated import TruncatedGaussian
from pmc_core.lessons.kit.experiment import Progress, tracked
from pmc_core.mcmc.controlled import SCALE_PER_SD
from pmc_core.mcmc.metropolis import random_walk
from pmc_core.problems.products import NormalMixtureProduct
from pmc_core.samplers.amis.sampler import Amis
from pmc_core.samplers.pmc.sampler import iterate_pmc

# The budget is spent in stages. The chain and PMC throw the first away, and AMIS recycles it.
STAGES = 5
START_MEAN, START_VARIANCE = 0.5, 2.0


def _start(dim: int) -> Gaussian:
    return Gaussian(np.full(dim, START_MEAN), START_VARIANCE)


def chain_means(
    target: NormalMixtureProduct,
    dimensions: IntArray,
    runs: int,
    budget: int,
    rng: np.random.Generator,
    progress: Progress,
) -> list[FloatArray]:
    """Return the chains' estimates of the means, as an array of (run, coordinate) for each dimension."""
    # All dimensions run side by side, with their spare coordinates held at 0.
    dims = np.repeat(dimensions, runs)[:, None]
    used = np.arange(dimensions[-1]) < dims
    starts, burn_in = used * _start(int(dimensions[-1])).sample(len(dims), rng), budget // STAGES
    walk = random_walk(
        target.logpdf, starts, used * SCALE_PER_SD / np.sqrt(dims * target.fisher_information), rng
    )
    total = np.zeros_like(starts)
    for step in islice(tracked(walk, budget, progress), burn_in, None):
        total += step.points
    means = (total / (budget - burn_in)).reshape(len(dimensions), runs, -1)
    return [rows[:, :dim] for rows, dim in zip(means, dimensions, strict=True)]


def by_pmc(
    target: NormalMixtureProduct, dim: int, budget: int, rng: np.random.Generator
) -> tuple[FloatArray, float]:
    """Return the stages' means pooled by their ESS, and a stage's average ESS."""
    steps = (SCALE_PER_SD / np.sqrt(dim * target.fisher_information), 1, np.sqrt(2))
    kernels = [RandomWalk(Gaussian(np.zeros(dim), sd**2)) for sd in steps]
    states = iterate_pmc(
        Target(target.logpdf, dim), kernels, _start(dim), n_particles=budget // STAGES, seed=rng
    )
    samples = [state.sample for state in islice(states, 1, STAGES)]
    sizes = [sample.ess for sample in samples]
    return np.average([sample.mean() for sample in samples], axis=0, weights=sizes), float(np.mean(sizes))


def by_amis(
    target: NormalMixtureProduct, dim: int, budget: int, rng: np.random.Generator
) -> tuple[FloatArray, float]:
    """Return the means of all the draws, and their ESS per stage."""
    # With no bounds, this is the family of normal distributions with independent coordinates.
    start = TruncatedGaussian(np.full(dim, START_MEAN), START_VARIANCE, [(-np.inf, np.inf)] * dim)
    *_, last = Amis(start, [budget // STAGES] * STAGES).states(Target(target.logpdf, dim), rng)
    return last.sample.mean(), last.sample.ess / STAGES
