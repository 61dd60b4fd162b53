"""Population Monte Carlo with a mixture of fixed kernels (Douc et al. 2007)."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, IntArray, Integrand, Seed, read_only, spread_indices
from pmc_core.checks import MAX_STEPS, as_choice, as_count, as_generator, as_sample_size, as_simplex
from pmc_core.densities.circular import check_circular_support
from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.distribution import Distribution, DistributionLike, as_initial
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.kernels import Independent, Kernel, RandomWalk, as_kernels, proposed
from pmc_core.densities.target import Target, TargetLike, as_target
from pmc_core.diagnostics.run import Curve, Run, RunWarning
from pmc_core.diagnostics.support import check_support
from pmc_core.errors import PmcError
from pmc_core.samplers.pmc.move import Move
from pmc_core.samplers.pmc.reach import check_reach
from pmc_core.samplers.pmc.updates import CRITERIA, next_alpha, scores
from pmc_core.samplers.pmc.weightings import WEIGHTINGS
from pmc_core.samplers.protocol import Records, Rng, Sampler, announced
from pmc_core.weights.resampling import SCHEMES, draw_indices
from pmc_core.weights.sample import WeightedSample, importance_sample
from pmc_core.weights.summary import CLOUD_SIZE, Summary

MAX_QUADRATIC_PARTICLES = 50_000


@dataclass(frozen=True, eq=False)
class PmcState:
    """The end of an iteration: its weighted sample, the resampled indices, and the α for the next."""

    sample: WeightedSample
    survivors: IntArray
    alpha: FloatArray
    move: Move | None = None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PmcRun(Run):
    """Row 0 of each field is the start, and row t follows iteration t.

    `cloud_kernels` says which kernel moved each point of a summary's cloud; it is −1 at the start.
    """

    alphas: FloatArray
    history: tuple[Summary, ...] = ()
    cloud_kernels: IntArray

    def _curves(self) -> list[Curve]:
        labels = tuple(f"kernel {d + 1}" for d in range(self.alphas.shape[1]))
        return [Curve("alpha", "Kernel shares α", self.alphas, labels)]


@dataclass(frozen=True, eq=False)
class Pmc(Sampler[PmcState, PmcRun]):
    kernels: Sequence[Kernel]
    initial: Distribution
    n: int
    n_steps: int
    alpha: FloatArray | None = None
    weighting: str = "rao-blackwell"
    criterion: str = "kl"
    h: Integrand | None = None
    resampling: str = "multinomial"

    @classmethod
    def sized(cls, start: StudentT, n: int, n_steps: int, rng: Rng, weighting: str) -> Self:
        """Return PMC whose kernels are the start itself, and random walks of 0.03 to 1 times its scale."""
        steps = (start.with_parameters(0 * start.mean, size**2 * start.scale) for size in (0.03, 0.1, 0.3, 1))
        kernels: list[Kernel] = [Independent(start), *map(RandomWalk, steps)]
        return cls(kernels, start, n, n_steps, weighting=weighting, resampling="systematic")

    def start(self, target: CountedTarget, rng: Rng) -> PmcState:
        for proposals in self._covering_groups():
            check_circular_support(target, proposals)
        sample = importance_sample(target, self.initial, self.n, rng)
        alpha = np.full(len(self.kernels), 1 / len(self.kernels)) if self.alpha is None else self.alpha
        return PmcState(sample, draw_indices(sample.weights, self.n, self.resampling, rng), read_only(alpha))

    def step(self, state: PmcState, target: CountedTarget, rng: Rng) -> PmcState:
        move = self._propose(state, target, rng)
        sample = WeightedSample(move.points, WEIGHTINGS[self.weighting](move), names=target.names)
        alpha = next_alpha(move, scores(sample, self.criterion, self.h), self.weighting, self.criterion)
        survivors = draw_indices(sample.weights, self.n, self.resampling, rng)
        return PmcState(sample, survivors, read_only(alpha), move)

    def record(self, state: PmcState) -> dict[str, Any]:
        kept = spread_indices(self.n, CLOUD_SIZE)
        return {
            "ess": state.sample.ess,
            "history": Summary.of(state.sample),
            "alphas": state.alpha,
            "cloud_kernels": np.full(len(kept), -1) if state.move is None else state.move.chosen[kept],
        }

    def check(self, state: PmcState, records: Records, target: CountedTarget, rng: Rng) -> list[RunWarning]:
        found = super().check(state, records, target, rng)
        for proposals in self._covering_groups():
            found = found or check_support(state.sample, proposals, target)
        # Under double Rao-Blackwell a point is weighed against every parent, so one near parent is enough.
        if found or state.move is None or self.weighting == "double-rao-blackwell":
            return found
        return check_reach(state.sample, state.move, WEIGHTINGS[self.weighting])

    def result(self, state: PmcState, /, **fields: Any) -> PmcRun:
        return PmcRun(state.sample, **fields)

    def _propose(self, state: PmcState, target: Target, rng: Rng) -> Move:
        # Dealing shuffled parents out in multinomial counts is the same as drawing K ~ α for each.
        counts = rng.multinomial(self.n, state.alpha)
        parents = state.sample.points.T.take(rng.permutation(state.survivors), axis=1).T
        points, steps = np.empty_like(parents), np.empty_like(parents)
        for kernel, count, end in zip(self.kernels, counts, np.cumsum(counts), strict=True):
            own = slice(end - count, end)
            points[own], steps[own] = proposed(kernel, parents[own], rng)
        chosen = np.repeat(np.arange(len(counts)), counts)
        log_target = target.logpdf(points)
        return Move(self.kernels, state.alpha, state.sample, parents, chosen, steps, points, log_target)

    def _covering_groups(self) -> list[list[Distribution]]:
        """Return the groups of fixed proposals, each of which must cover the target's support by itself."""
        if not self.n_steps:  # the start's own sample is the result
            return [[self.initial]]
        fixed = [kernel.distribution for kernel in self.kernels if type(kernel) is Independent]
        if self.weighting == "d-kernel":
            return [[distribution] for distribution in fixed]
        return [fixed] if len(fixed) == len(self.kernels) else []


def checked_pmc(
    dim: int,
    kernels: Sequence[Kernel],
    initial: DistributionLike,
    n_particles: int,
    n_steps: int,
    alpha: ArrayLike | None,
    weighting: str,
    criterion: str,
    h: Integrand | None,
    resampling: str,
) -> Pmc:
    kernels, start = as_kernels(kernels, dim), as_initial(initial, dim)
    n = as_sample_size(n_particles, "n_particles", dim, 2)
    shares = None if alpha is None else as_simplex(alpha, "alpha", len(kernels))
    if as_choice(criterion, "criterion", CRITERIA) != "kl" and h is None:
        raise PmcError(f"The {criterion} criterion needs h, the function whose mean you want to estimate.")
    is_double = as_choice(weighting, "weighting", WEIGHTINGS) == "double-rao-blackwell"
    if is_double and n > MAX_QUADRATIC_PARTICLES and any(type(each) is not Independent for each in kernels):
        raise PmcError(
            f"Double Rao-Blackwellisation has a quadratic cost, N² densities per kernel and iteration, so "
            f"n_particles may be at most {MAX_QUADRATIC_PARTICLES:,}, not {n:,}. "
            "Use fewer, or 'rao-blackwell'."
        )
    scheme = as_choice(resampling, "resampling scheme", SCHEMES)
    return Pmc(kernels, start, n, n_steps, shares, weighting, criterion, h, scheme)


def run_pmc(
    target: TargetLike,
    kernels: Sequence[Kernel],
    initial: DistributionLike,
    *,
    n_particles: int,
    n_iterations: int,
    alpha: ArrayLike | None = None,
    weighting: str = "rao-blackwell",
    criterion: str = "kl",
    h: Integrand | None = None,
    resampling: str = "multinomial",
    seed: Seed = None,
) -> PmcRun:
    """Run Population Monte Carlo, which learns how often to use each of several fixed kernels.

    Parameters
    ----------
    target : Target or distribution
        The density to sample.
    kernels : list of RandomWalk or Independent
        The ways in which a particle can move.
    initial : distribution
        The proposal for the first draws.
    n_particles : int
        The number of draws in each iteration.
    n_iterations : int
        The number of iterations after the first draws.
    alpha : array_like, optional
        The probability of each kernel at the start. By default they are equal.
    weighting : {"rao-blackwell", "d-kernel", "double-rao-blackwell"}
        Whether the target is divided by the mixture of the kernels, by the one kernel that was used, or by
        the mixture from every possible parent. The last costs `n_particles` squared.
    criterion : {"kl", "variance", "plain-variance", "h-divergence"}
        What the update of `alpha` reduces. All but the first need `h`.
    h : callable, optional
        The function whose mean is wanted, from points of shape (n, d) to shape (n,).
    resampling : {"multinomial", "stratified", "systematic", "residual"}
        The resampling scheme.
    seed : int or numpy.random.Generator, optional
        The source of random numbers.

    Returns
    -------
    Run
        Its `sample` is the last iteration's. It also has `alphas`, whose row 0 is the start.

    Examples
    --------
    >>> kernels = [pmc.RandomWalk(pmc.StudentT(0, scale, 4)) for scale in (0.01, 2, 400)]
    >>> target, start = pmc.Gaussian(0, 1), pmc.StudentT(0, 9, 4)
    >>> run = pmc.run_pmc(target, kernels, start, n_particles=5000, n_iterations=10, seed=1)
    >>> print(run.alphas[-1].round(1))
    [0. 1. 0.]
    """
    density, steps = as_target(target), as_count(n_iterations, "n_iterations", 0, MAX_STEPS)
    options = alpha, weighting, criterion, h, resampling
    sampler = checked_pmc(density.dim, kernels, initial, n_particles, steps, *options)
    return announced(sampler.run(density, as_generator(seed)))


def iterate_pmc(
    target: TargetLike,
    kernels: Sequence[Kernel],
    initial: DistributionLike,
    *,
    n_particles: int,
    alpha: ArrayLike | None = None,
    weighting: str = "rao-blackwell",
    criterion: str = "kl",
    h: Integrand | None = None,
    resampling: str = "multinomial",
    seed: Seed = None,
) -> Iterator[PmcState]:
    """Return the states of `run_pmc` one at a time, without end and without its checks.

    Parameters
    ----------
    target, kernels, initial, n_particles, alpha, weighting, criterion, h, resampling, seed : various
        These are as for `run_pmc`.

    Returns
    -------
    iterator
        The first state has the draws from `initial`, and each later one follows an iteration. A state has
        its `sample`, the resampled indices `survivors`, the next `alpha`, and the `move` that made it.

    Examples
    --------
    >>> normal = pmc.Gaussian(0, 1)
    >>> states = pmc.iterate_pmc(normal, [pmc.RandomWalk(normal)], normal, n_particles=100, seed=1)
    >>> round(next(states).sample.ess), next(states).move.points.shape
    (100, (100, 1))
    """
    density, options = as_target(target), (alpha, weighting, criterion, h, resampling)
    sampler = checked_pmc(density.dim, kernels, initial, n_particles, sys.maxsize, *options)
    return sampler.states(density, as_generator(seed))
