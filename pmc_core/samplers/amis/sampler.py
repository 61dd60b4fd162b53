"""Adaptive multiple importance sampling, in the three variants that Marin et al. compare."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np

from pmc_core.arrays import Seed
from pmc_core.checks import MAX_STEPS, as_choice, as_count, as_generator, as_positive, as_sample_size
from pmc_core.densities.circular import check_circular_support
from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.distribution import Distribution, DistributionLike, as_initial
from pmc_core.densities.elliptical import StudentT, as_elliptical
from pmc_core.densities.target import Target, TargetLike, as_target
from pmc_core.diagnostics.run import RunWarning
from pmc_core.diagnostics.support import check_support
from pmc_core.errors import PmcError
from pmc_core.samplers.adaptive import AdaptiveRun, AdaptiveSampler, Stage
from pmc_core.samplers.amis.moments import match_moments
from pmc_core.samplers.amis.recycling import Pool
from pmc_core.samplers.protocol import Records, Rng, announced

VARIANTS = ("naive", "original", "modified")


@dataclass(frozen=True, eq=False)
class AmisStage(Stage):
    pool: Pool


@dataclass(frozen=True, eq=False)
class Amis(AdaptiveSampler[AmisStage]):
    initial: Distribution
    sizes: Sequence[int]
    variant: str = "modified"
    inflation: float = 1.0

    @classmethod
    def for_budget(cls, start: StudentT, budget: int, rng: Rng) -> Self:
        """Return the original variant, with ten equal stages."""
        return cls(start, [budget // 10] * 10, "original")

    def start(self, target: CountedTarget, rng: Rng) -> AmisStage:
        if self.variant == "naive" or len(self.sizes) == 1:  # the first draws are weighed by the start alone
            check_circular_support(target, [self.initial])
        return self._stage(Pool(sum(self.sizes), target.dim), self.initial, target, rng)

    def step(self, state: AmisStage, target: CountedTarget, rng: Rng) -> AmisStage:
        return self._stage(state.pool, state.fitted, target, rng)

    def is_done(self, state: AmisStage, steps: int) -> bool:
        return steps + 1 == len(self.sizes)

    def check(self, state: AmisStage, records: Records, target: CountedTarget, rng: Rng) -> list[RunWarning]:
        proposals = [self.initial] if self.variant == "naive" else records["proposals"]
        return super().check(state, records, target, rng) or check_support(state.sample, proposals, target)

    def _stage(self, pool: Pool, proposal: Distribution, target: Target, rng: Rng) -> AmisStage:
        points = proposal.sample(size := self.sizes[len(pool.batches)], rng)
        pool.add(proposal, points, target.logpdf(points))
        output = pool.own_weights() if self.variant == "naive" else pool.mixture_weights()
        if self.variant == "original":
            fitted, notes = match_moments(proposal, pool.points, output, self.inflation)
        else:
            fitted, notes = match_moments(proposal, points, pool.own_weights()[-size:], self.inflation)
        return AmisStage(pool.points, output, target.names, proposal, fitted, notes, pool)


def run_amis(
    target: TargetLike,
    initial: DistributionLike,
    *,
    sizes: Iterable[int],
    variant: str = "modified",
    inflation: float = 1.0,
    seed: Seed = None,
) -> AdaptiveRun:
    """Run AMIS, which refits the mean and covariance of one proposal and recycles every draw.

    Parameters
    ----------
    target : Target or distribution
        The density to sample.
    initial : distribution
        The first proposal. A Gaussian, StudentT or TruncatedGaussian keeps its family, and any other is
        followed by Student proposals with 3 degrees of freedom.
    sizes : iterable of int
        The number of draws at each stage.
    variant : {"modified", "original", "naive"}
        "modified" fits to the latest draws and "original" to all. "naive" never reweighs earlier draws.
    inflation : float
        A factor on each fitted covariance. About 2 helps when the family's tails are too light.
    seed : int or numpy.random.Generator, optional
        The source of random numbers.

    Returns
    -------
    Run
        Its `sample` has every draw. It also has `proposals`: the start, and then one for each stage.

    Examples
    --------
    >>> run = pmc.run_amis(pmc.Gaussian(3, 1), pmc.StudentT(0, 9, 4), sizes=[1000, 2000, 4000], seed=1)
    >>> print(len(run.sample), run.proposals[-1].mean.round(1))
    7000 [3.]
    """
    density = as_target(target)
    start = as_initial(initial, density.dim)
    listed = [*islice(sizes, MAX_STEPS + 1)] if np.iterable(sizes) else []
    if len(listed) > MAX_STEPS:
        raise PmcError(f"sizes may list at most {MAX_STEPS:,} stages.")
    if not (counts := [as_count(size, "Each of sizes") for size in listed]):
        raise PmcError(
            f"sizes must list the number of draws at each stage, such as [100, 200, 300], not {sizes!r}."
        )
    as_sample_size(sum(counts), "The sum of sizes", density.dim)
    options = as_choice(variant, "variant", VARIANTS), as_positive(inflation, "inflation")
    return announced(Amis(as_elliptical(start) or start, counts, *options).run(density, as_generator(seed)))
