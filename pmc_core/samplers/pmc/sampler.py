"""The Population Monte Carlo loop (Douc et al. 2007), one iteration at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, IntArray, Integrand, Seed, read_only
from pmc_core.checks import (
    as_choice,
    as_generator,
    as_sample_size,
    as_simplex,
    same_dimension,
)
from pmc_core.densities.circular import refuse_other_turns
from pmc_core.densities.distribution import Distribution, as_distribution
from pmc_core.densities.kernels import Independent, Kernel, RandomWalk, as_kernels, proposed
from pmc_core.densities.target import Target, as_target
from pmc_core.errors import PmcError
from pmc_core.samplers.pmc.move import Move
from pmc_core.samplers.pmc.updates import CRITERIA, next_alpha, scores
from pmc_core.samplers.pmc.weightings import WEIGHTINGS
from pmc_core.weights.resampling import SCHEMES, draw_indices
from pmc_core.weights.sample import WeightedSample

MOST_QUADRATIC_PARTICLES = 50_000


@dataclass(frozen=True, eq=False)
class PmcState:
    """The end of an iteration: its weighted sample, the resampled indices, and the α for the next."""

    sample: WeightedSample
    survivors: IntArray
    alpha: FloatArray
    move: Move | None = None


@dataclass(frozen=True)
class _Sampler:
    target: Target
    kernels: Sequence[Kernel]
    weighting: str
    criterion: str
    h: Integrand | None
    resampling: str

    def states(
        self, initial: Distribution, n: int, alpha: FloatArray, rng: np.random.Generator
    ) -> Iterator[PmcState]:
        points = initial.sample(n, rng)
        log_weights = self.target.logpdf(points) - initial.logpdf(points)
        sample = WeightedSample(points, log_weights, names=self.target.names)
        state = PmcState(sample, draw_indices(sample.weights, n, self.resampling, rng), read_only(alpha))
        while True:
            yield state
            state = self.step(state, rng)

    def step(self, state: PmcState, rng: np.random.Generator) -> PmcState:
        move = self.propose(state, rng)
        sample = WeightedSample(move.points, WEIGHTINGS[self.weighting](move), names=self.target.names)
        alpha = next_alpha(move, scores(sample, self.criterion, self.h), self.weighting, self.criterion)
        survivors = draw_indices(sample.weights, len(sample), self.resampling, rng)
        return PmcState(sample, survivors, read_only(alpha), move)

    def propose(self, state: PmcState, rng: np.random.Generator) -> Move:
        # Dealing shuffled parents out in multinomial counts is the same as drawing K ~ α for each.
        counts = rng.multinomial(len(state.survivors), state.alpha)
        parents = state.sample.points.T.take(rng.permutation(state.survivors), axis=1).T
        points, steps = np.empty_like(parents), np.empty_like(parents)
        for kernel, count, end in zip(self.kernels, counts, np.cumsum(counts), strict=True):
            own = slice(end - count, end)
            points[own], steps[own] = proposed(kernel, parents[own], rng)
        chosen = np.repeat(np.arange(len(counts)), counts)
        log_target = self.target.logpdf(points)
        return Move(self.kernels, state.alpha, state.sample, parents, chosen, steps, points, log_target)


def iterate_pmc(
    target: Any,
    kernels: Sequence[Kernel],
    initial: Any,
    *,
    n_particles: int,
    alpha: ArrayLike | None = None,
    weighting: str = "rao-blackwell",
    criterion: str = "kl",
    h: Integrand | None = None,
    resampling: str = "multinomial",
    seed: Seed = None,
) -> Iterator[PmcState]:
    """The states of `run_pmc`, without end: first the draw from `initial`, then one per iteration."""
    target = as_target(target)
    kernels = as_kernels(kernels, target.dim)
    initial = as_distribution(initial, "The initial proposal")
    same_dimension(target.dim, initial.dim, "the initial proposal")
    n = as_sample_size(n_particles, "n_particles", target.dim, 2)
    start = (
        np.full(len(kernels), 1 / len(kernels)) if alpha is None else as_simplex(alpha, "alpha", len(kernels))
    )
    if as_choice(criterion, "criterion", CRITERIA) != "kl" and h is None:
        raise PmcError(f"The {criterion} criterion needs h, the function whose mean you want to estimate.")
    walks = any(isinstance(kernel, RandomWalk) for kernel in kernels)
    quadratic = as_choice(weighting, "weighting", WEIGHTINGS) == "double-rao-blackwell" and walks
    if quadratic and n > MOST_QUADRATIC_PARTICLES:
        raise PmcError(
            f"Double Rao-Blackwellisation has a quadratic cost, N² densities per kernel and iteration, so "
            f"n_particles may be at most {MOST_QUADRATIC_PARTICLES:,}, not {n:,}. "
            "Use fewer, or 'rao-blackwell'."
        )
    fixed = [kernel.distribution for kernel in kernels if isinstance(kernel, Independent)]
    if weighting == "d-kernel":  # each kernel must then cover the target by itself
        for law in fixed:
            refuse_other_turns(target, [law])
    elif not walks:
        refuse_other_turns(target, fixed)
    sampler = _Sampler(
        target, kernels, weighting, criterion, h, as_choice(resampling, "resampling scheme", SCHEMES)
    )
    return sampler.states(initial, n, start, as_generator(seed))
