"""Adaptive multiple importance sampling, in the three variants that Marin et al. compare."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from pmc_core.arrays import Seed
from pmc_core.checks import (
    MOST_STEPS,
    as_choice,
    as_count,
    as_generator,
    as_positive,
    as_sample_size,
    same_dimension,
)
from pmc_core.densities.circular import refuse_other_turns
from pmc_core.densities.distribution import Distribution, as_distribution
from pmc_core.densities.elliptical import as_elliptical
from pmc_core.densities.target import Target, as_target
from pmc_core.errors import PmcError
from pmc_core.samplers.adaptive import AdaptiveRun, Stage, record
from pmc_core.samplers.amis.moments import match_moments
from pmc_core.samplers.amis.recycling import Pool

VARIANTS = ("naive", "original", "modified")


def amis_stages(
    target: Target,
    proposal: Distribution,
    sizes: Sequence[int],
    variant: str,
    inflation: float,
    rng: np.random.Generator,
) -> Iterator[Stage]:
    pool = Pool(sum(sizes), target.dim)
    for size in sizes:
        points = proposal.sample(size, rng)
        pool.add(proposal, points, target.logpdf(points))
        output = pool.own_weights() if variant == "naive" else pool.mixture_weights()
        if variant == "original":
            fitted, notes = match_moments(proposal, pool.points, output, inflation)
        else:
            fitted, notes = match_moments(proposal, points, pool.own_weights()[-size:], inflation)
        yield Stage(pool.points, output, proposal, fitted, notes)
        proposal = fitted


def run_amis(
    target: Any,
    initial: Any,
    *,
    sizes: Iterable[int],
    variant: str = "modified",
    inflation: float = 1.0,
    seed: Seed = None,
) -> AdaptiveRun:
    """Draw sizes[t] points, refit the proposal's mean and covariance, and recycle every draw.

    initial: a Gaussian, StudentT or TruncatedGaussian keeps its family. Students follow any other law.
    variant: "modified" fits to the latest batch, "original" to all draws, and "naive" never reweighs.
    inflation: multiplies each fitted covariance. About 2 helps when the family's tails are too light.
    """
    target, start = as_target(target), as_distribution(initial, "The initial proposal")
    same_dimension(target.dim, start.dim, "the initial proposal")
    listed = [*islice(sizes, MOST_STEPS + 1)] if np.iterable(sizes) else []
    if len(listed) > MOST_STEPS:
        raise PmcError(f"sizes may list at most {MOST_STEPS:,} stages.")
    counts = [as_count(size, "Each of sizes") for size in listed]
    if not counts:
        raise PmcError(
            f"sizes must list the number of draws at each stage, such as [100, 200, 300], not {sizes!r}."
        )
    as_sample_size(sum(counts), "The sum of sizes", target.dim)
    options = as_choice(variant, "variant", VARIANTS), as_positive(inflation, "inflation"), as_generator(seed)
    if variant == "naive" or len(counts) == 1:  # the first draws are then weighed against the start alone
        refuse_other_turns(target, [start])
    return record(amis_stages(target, as_elliptical(start) or start, counts, *options), target.names)
