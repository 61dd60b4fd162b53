"""Mixture PMC (Cappé et al. 2008): the weights, means and covariances of the proposal all adapt."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from pmc_core.arrays import Seed
from pmc_core.checks import MOST_STEPS, as_count, as_generator, as_sample_size, same_dimension
from pmc_core.densities.distribution import as_distribution
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.target import Target, as_target
from pmc_core.samplers.adaptive import AdaptiveRun, Stage, record
from pmc_core.samplers.mixture_pmc.em import expectation, maximisation


def mixture_stages(target: Target, mixture: Mixture, n: int, rng: np.random.Generator) -> Iterator[Stage]:
    while True:
        points = mixture.stack.draw(n, rng).T
        log_weights, sums = expectation(mixture.stack, points, target.logpdf(points), drawn_from_it=True)
        fitted, notes = maximisation(mixture.stack, sums)
        yield Stage(points, log_weights, mixture, fitted, notes)
        mixture = fitted


def run_mixture_pmc(
    target: Any, initial: Any, *, n_particles: int, n_iterations: int, seed: Seed = None
) -> AdaptiveRun:
    """Each iteration draws from the mixture and takes one weighted EM step. `sample` is the last one's.

    initial: a Mixture of Gaussian or StudentT components, whose degrees of freedom stay fixed.
    """
    target, start = as_target(target), as_distribution(initial, "The initial proposal")
    same_dimension(target.dim, start.dim, "the initial proposal")
    mixture = start if isinstance(start, Mixture) else Mixture([1], [start])
    n = as_sample_size(n_particles, "n_particles", target.dim, 2)
    stages = mixture_stages(target, mixture, n, as_generator(seed))
    return record(islice(stages, as_count(n_iterations, "n_iterations", most=MOST_STEPS)), target.names)
