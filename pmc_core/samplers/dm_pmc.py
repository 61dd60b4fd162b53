"""PMC with deterministic-mixture weights (Elvira, Martino, Luengo and Bugallo 2017)."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import LOG_2PI, FloatArray, IntArray, Seed, blocks, log_sum_exp, read_only
from pmc_core.checks import MAX_STEPS, as_choice, as_count, as_finite, as_generator, as_sample_size
from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.distribution import Distribution, DistributionLike, as_initial
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.target import Target, TargetLike, as_target
from pmc_core.diagnostics.run import Run, RunWarning
from pmc_core.diagnostics.sample_checks import z_scores
from pmc_core.errors import PmcError
from pmc_core.samplers.protocol import Records, Rng, Sampler, announced
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample

RESAMPLINGS = ("local", "global")
_MAX_CELLS = 1 << 18
# The fringe is this share of the draws. It may hold this share of a variance, and the first of these shares
# of the weight; or the second, if the sample's kurtosis shows a heavy tail.
_FRINGE_DRAWS, _FRINGE_VARIANCE, _FRINGE_WEIGHTS, _HEAVY_KURTOSIS = 0.1, 0.6, (0.3, 0.115), 3.3


@dataclass(frozen=True, eq=False)
class DmPmcState:
    """An iteration's sample, the proposals' log density at its points, and the next proposals' centres."""

    sample: WeightedSample
    log_proposal: FloatArray
    centres: FloatArray


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DmPmcRun(Run):
    centres: FloatArray


def log_mixture(points: FloatArray, centres: FloatArray, counts: IntArray, scale: FloatArray) -> FloatArray:
    """Return the log density of the mixture of all proposals, each weighted by its share of the draws."""
    from scipy.spatial.distance import cdist

    log_shares = np.log(counts / counts.sum())[:, None] - np.log(scale).sum() - len(scale) * LOG_2PI / 2
    middles, units = (centres - centres[0]) / scale, (points - centres[0]) / scale
    parts = (units[block] for block in blocks(len(points), _MAX_CELLS // len(centres)))
    logs = [log_sum_exp(log_shares - cdist(middles, part, "sqeuclidean") / 2) for part in parts]
    return np.concatenate(logs)


def check_fringe(sample: WeightedSample, log_proposal: FloatArray) -> list[RunWarning]:
    """Warn if the draws where the proposals are thinnest hold much of the weight or of a variance.

    A Gaussian ends abruptly, so it can cut off the target's tail and still leave the weights looking even.
    """
    fringe, squares = (
        log_proposal < np.quantile(log_proposal, _FRINGE_DRAWS),
        z_scores(sample.points, sample) ** 2,
    )
    weight, shares = sample.weights[fringe].sum(), sample.weights[fringe] @ squares[fringe]
    is_heavy_tailed = sample.weights @ squares[:, shares.argmax()] ** 2 > _HEAVY_KURTOSIS
    for value, limit, what in (
        (weight, _FRINGE_WEIGHTS[bool(is_heavy_tailed)], "weight"),
        (shares.max(), _FRINGE_VARIANCE, f"variance of {sample.names[shares.argmax()]}"),
    ):
        if value > limit:
            text = (
                f"The draws at the fringe of the proposals hold {value:.0%} of the {what}, so the target "
                "goes on beyond them. Raise the scale."
            )
            return [RunWarning(text, "unreached-mass", value, limit)]
    return []


@dataclass(frozen=True, eq=False)
class DmPmc(Sampler[DmPmcState, DmPmcRun]):
    initial: Distribution
    scale: FloatArray
    n_proposals: int
    n: int
    n_steps: int
    resampling: str = "local"

    @classmethod
    def sized(cls, start: StudentT, n: int, n_steps: int, rng: Rng) -> Self:
        """Return DM-PMC with 50 proposals, scaled by Silverman's rule for a quarter of the start's width."""
        return cls(start, 50 ** (-1 / (start.dim + 4)) / 4 * np.sqrt(start.scale.diagonal()), 50, n, n_steps)

    def start(self, target: CountedTarget, rng: Rng) -> DmPmcState:
        return self._iteration(self.initial.sample(self.n_proposals, rng), target, rng)

    def step(self, state: DmPmcState, target: CountedTarget, rng: Rng) -> DmPmcState:
        return self._iteration(state.centres, target, rng)

    def check(self, state: DmPmcState, records: Records, target: CountedTarget, rng: Rng) -> list[RunWarning]:
        return super().check(state, records, target, rng) or check_fringe(state.sample, state.log_proposal)

    def result(self, state: DmPmcState, /, **fields: Any) -> DmPmcRun:
        return DmPmcRun(state.sample, centres=read_only(state.centres), **fields)

    def _iteration(self, centres: FloatArray, target: Target, rng: Rng) -> DmPmcState:
        counts = self.n // len(centres) + (np.arange(len(centres)) < self.n % len(centres))
        points = np.repeat(centres, counts, axis=0) + self.scale * rng.standard_normal((self.n, target.dim))
        log_proposal = log_mixture(points, centres, counts, self.scale)
        log_weights = target.logpdf(points) - log_proposal
        sample = WeightedSample(points, log_weights, names=target.names)
        if self.resampling == "global":
            chosen = draw_indices(sample.weights, len(centres), "multinomial", rng)
            return DmPmcState(sample, log_proposal, points[chosen])
        # The largest log weight plus Gumbel noise is a draw by weight, however small those weights are.
        owners = np.repeat(np.arange(len(centres)), counts)
        chosen = np.lexsort((log_weights + rng.gumbel(size=self.n), owners))[np.cumsum(counts) - 1]
        moved = np.where(log_weights[chosen, None] > -np.inf, points[chosen], centres)
        return DmPmcState(sample, log_proposal, moved)


def run_dm_pmc(
    target: TargetLike,
    initial: DistributionLike,
    *,
    scale: ArrayLike,
    n_proposals: int,
    n_particles: int,
    n_iterations: int,
    resampling: str = "local",
    seed: Seed = None,
) -> DmPmcRun:
    """Run DM-PMC, which moves many small Gaussian proposals and weighs each draw against all of them.

    Parameters
    ----------
    target : Target or distribution
        The density to sample.
    initial : distribution
        The proposals start at draws from this.
    scale : float or array_like
        The sd of every proposal, or one sd for each coordinate.
    n_proposals : int
        The number of proposals.
    n_particles : int
        The number of draws in each iteration, which the proposals share.
    n_iterations : int
        The number of iterations.
    resampling : {"local", "global"}
        "local" moves each proposal to one of its own draws, unless all of them have zero weight. "global"
        moves it to any draw.
    seed : int or numpy.random.Generator, optional
        The source of random numbers.

    Returns
    -------
    Run
        Its `sample` is the last iteration's. It also has `centres`, those of the next proposals.

    Examples
    --------
    >>> target, start = pmc.Gaussian(3, 1), pmc.Gaussian(0, 25)
    >>> run = pmc.run_dm_pmc(target, start, scale=1, n_proposals=20, n_particles=4000, n_iterations=9, seed=1)
    >>> print(run.sample.mean().round(1), run.centres.shape)
    [3.] (20, 1)
    """
    density = as_target(target)
    start, sds = as_initial(initial, density.dim), as_finite(scale, "scale")
    if sds.shape not in {(), (density.dim,)} or not (sds > 0).all():
        raise PmcError(f"scale must be a positive sd, or one for each of the {density.dim} coordinates.")
    count = as_count(n_proposals, "n_proposals")
    if (n := as_sample_size(n_particles, "n_particles", density.dim, 2)) < count:
        raise PmcError(f"n_particles is shared among the proposals, so it must be at least {count}, not {n}.")
    steps = as_count(n_iterations, "n_iterations", most=MAX_STEPS) - 1
    scheme = as_choice(resampling, "resampling", RESAMPLINGS)
    sampler = DmPmc(start, sds * np.ones(density.dim), count, n, steps, scheme)
    return announced(sampler.run(density, as_generator(seed)))
