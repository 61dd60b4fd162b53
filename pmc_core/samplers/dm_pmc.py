"""PMC with deterministic-mixture weights (Elvira, Martino, Luengo and Bugallo 2017)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import LOG_2PI, FloatArray, IntArray, Seed, blocks, log_sum_exp, read_only
from pmc_core.checks import (
    MOST_STEPS,
    as_choice,
    as_count,
    as_finite,
    as_generator,
    as_sample_size,
    same_dimension,
)
from pmc_core.densities.distribution import as_distribution
from pmc_core.densities.target import Target, as_target
from pmc_core.errors import PmcError
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample

RESAMPLINGS = ("local", "global")
_MOST_CELLS = 1 << 18


@dataclass(frozen=True, eq=False)
class DmPmcRun:
    """`sample` is the last iteration's, `centres` the next proposals', and `ess` by iteration."""

    sample: WeightedSample
    centres: FloatArray
    ess: FloatArray

    def __repr__(self) -> str:
        return f"DmPmcRun({len(self.ess)} iterations, {len(self.centres)} proposals, {self.sample!r})"


def log_mixture(points: FloatArray, centres: FloatArray, counts: IntArray, scale: FloatArray) -> FloatArray:
    """Of all the proposals, each by its share of the draws. The table of distances is never held whole."""
    from scipy.spatial.distance import cdist

    log_shares = np.log(counts / counts.sum())[:, None] - np.log(scale).sum() - len(scale) * LOG_2PI / 2
    middles, units = (centres - centres[0]) / scale, (points - centres[0]) / scale
    return np.concatenate(
        [
            log_sum_exp(log_shares - cdist(middles, units[block], "sqeuclidean") / 2)
            for block in blocks(len(points), max(1, _MOST_CELLS // len(centres)))
        ]
    )


def dm_step(
    target: Target,
    centres: FloatArray,
    counts: IntArray,
    scale: FloatArray,
    resampling: str,
    rng: np.random.Generator,
) -> tuple[WeightedSample, FloatArray]:
    """Draws weighed by π over the mixture of all the proposals (their DM weights), and the next centres."""
    points = np.repeat(centres, counts, axis=0) + scale * rng.standard_normal((counts.sum(), target.dim))
    log_weights = target.logpdf(points) - log_mixture(points, centres, counts, scale)
    sample = WeightedSample(points, log_weights, names=target.names)
    if resampling == "global":
        return sample, points[draw_indices(sample.weights, len(centres), "multinomial", rng)]
    # The largest log weight plus Gumbel noise is a draw by weight, however small a proposal's weights are.
    owners = np.repeat(np.arange(len(centres)), counts)
    chosen = np.lexsort((log_weights + rng.gumbel(size=len(points)), owners))[np.cumsum(counts) - 1]
    return sample, np.where(log_weights[chosen, None] > -np.inf, points[chosen], centres)


def dm_iterations(
    target: Target, centres: FloatArray, n: int, scale: FloatArray, resampling: str, rng: np.random.Generator
) -> Iterator[tuple[WeightedSample, FloatArray]]:
    counts = n // len(centres) + (np.arange(len(centres)) < n % len(centres))
    while True:
        sample, centres = dm_step(target, centres, counts, scale, resampling, rng)
        yield sample, centres


def run_dm_pmc(
    target: Any,
    initial: Any,
    *,
    scale: ArrayLike,
    n_proposals: int,
    n_particles: int,
    n_iterations: int,
    resampling: str = "local",
    seed: Seed = None,
) -> DmPmcRun:
    """Gaussian proposals, first centred on draws of `initial`, share the `n_particles` of each iteration.

    scale: their sd, or one sd per coordinate.
    resampling: "local" moves each proposal to one of its own draws, and "global" to any draw. A proposal
    whose own draws all have zero weight stays put under "local".
    """
    target, start = as_target(target), as_distribution(initial, "The initial proposal")
    same_dimension(target.dim, start.dim, "the initial proposal")
    sds = as_finite(scale, "scale")
    if sds.shape not in {(), (target.dim,)} or not (sds > 0).all():
        raise PmcError(f"scale must be a positive sd, or one for each of the {target.dim} coordinates.")
    count, n, rng = (
        as_count(n_proposals, "n_proposals"),
        as_sample_size(n_particles, "n_particles", target.dim, 2),
        as_generator(seed),
    )
    if n < count:
        raise PmcError(f"n_particles is shared among the proposals, so it must be at least {count}, not {n}.")
    as_choice(resampling, "resampling", RESAMPLINGS)
    iterations = dm_iterations(
        target, start.sample(count, rng), n, sds * np.ones(target.dim), resampling, rng
    )
    sizes = []
    for last in islice(iterations, as_count(n_iterations, "n_iterations", most=MOST_STEPS)):
        sizes.append(last[0].ess)
    return DmPmcRun(last[0], read_only(last[1]), read_only(np.array(sizes)))
