"""Mixture PMC (Cappé et al. 2008): the shares, means and covariances of the proposal all adapt."""

from dataclasses import dataclass
from typing import Self, cast

import numpy as np

from pmc_core.arrays import Seed
from pmc_core.checks import MAX_STEPS, as_count, as_generator, as_sample_size
from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.distribution import DistributionLike, as_initial
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.target import Target, TargetLike, as_target
from pmc_core.samplers.adaptive import AdaptiveRun, AdaptiveSampler, Stage
from pmc_core.samplers.mixture_pmc.em import expectation, maximisation
from pmc_core.samplers.protocol import Rng, announced


@dataclass(frozen=True, eq=False)
class MixturePmc(AdaptiveSampler[Stage]):
    initial: Mixture
    n: int
    n_steps: int

    @classmethod
    def sized(cls, start: StudentT, n: int, n_steps: int, rng: Rng) -> Self:
        """Return mixture PMC with eight components, which together are about as wide as the start."""
        centres = (start.sample(8, rng) + start.mean) / 2
        parts = [start.with_parameters(centre, 0.75 * start.scale) for centre in centres]
        return cls(Mixture(np.full(8, 1 / 8), parts), n, n_steps)

    def start(self, target: CountedTarget, rng: Rng) -> Stage:
        return self._stage(self.initial, target, rng)

    def step(self, state: Stage, target: CountedTarget, rng: Rng) -> Stage:
        return self._stage(cast(Mixture, state.fitted), target, rng)

    def _stage(self, mixture: Mixture, target: Target, rng: Rng) -> Stage:
        points = mixture.stack.draw(self.n, rng).T
        log_weights, sums = expectation(mixture.stack, points, target.logpdf(points), drawn_from_it=True)
        return Stage(points, log_weights, target.names, mixture, *maximisation(mixture.stack, sums))


def run_mixture_pmc(
    target: TargetLike, initial: DistributionLike, *, n_particles: int, n_iterations: int, seed: Seed = None
) -> AdaptiveRun:
    """Run mixture PMC, which draws from a mixture and then refits it by one step of weighted EM.

    Parameters
    ----------
    target : Target or distribution
        The density to sample.
    initial : Mixture, Gaussian or StudentT
        The first proposal. Its components are Gaussian or Student, and their degrees of freedom stay fixed.
    n_particles : int
        The number of draws in each iteration.
    n_iterations : int
        The number of iterations.
    seed : int or numpy.random.Generator, optional
        The source of random numbers.

    Returns
    -------
    Run
        Its `sample` is the last iteration's. It also has `proposals`: the start, and one for each iteration.

    Examples
    --------
    >>> target = pmc.Mixture([0.3, 0.7], [pmc.Gaussian(-4, 1), pmc.Gaussian(4, 1)])
    >>> start = pmc.Mixture([0.5, 0.5], [pmc.StudentT(-1, 9, 4), pmc.StudentT(1, 9, 4)])
    >>> run = pmc.run_mixture_pmc(target, start, n_particles=5000, n_iterations=20, seed=1)
    >>> print(run.proposals[-1].weights.round(1))
    [0.3 0.7]
    """
    density = as_target(target)
    start, n = as_initial(initial, density.dim), as_sample_size(n_particles, "n_particles", density.dim, 2)
    mixture = start if isinstance(start, Mixture) else Mixture([1], [start])
    sampler = MixturePmc(mixture, n, as_count(n_iterations, "n_iterations", most=MAX_STEPS) - 1)
    return announced(sampler.run(density, as_generator(seed)))
