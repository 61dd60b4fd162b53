"""Metropolis-Hastings. Every array has one row per chain."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray

LogDensity = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True, eq=False)
class Step:
    """The chains' states after a step, with their proposals and acceptance probabilities (`chances`)."""

    points: FloatArray
    log_target: FloatArray
    proposals: FloatArray
    log_target_proposed: FloatArray
    chances: FloatArray


def first_step(logpdf: LogDensity, starts: FloatArray) -> Step:
    log_target = logpdf(starts)
    return Step(starts, log_target, starts, log_target, np.ones(len(starts)))


def accept_or_stay(
    logpdf: LogDensity,
    last: Step,
    proposals: FloatArray,
    rng: np.random.Generator,
    log_reverse_ratio: FloatArray | float = 0.0,
) -> Step:
    """Accept or reject each proposal, and return the step.

    `log_reverse_ratio` is log q(x | y) − log q(y | x), which is 0 for a symmetric walk.
    """
    proposed = logpdf(proposals)
    # fmin lets a chain that starts outside the support, where the ratio is NaN, keep moving.
    with np.errstate(invalid="ignore"):
        chances = np.exp(np.fmin(proposed - last.log_target + log_reverse_ratio, 0))
    moved = rng.random(len(chances)) < chances
    points = np.where(moved[:, None], proposals, last.points)
    return Step(points, np.where(moved, proposed, last.log_target), proposals, proposed, chances)


def random_walk(
    logpdf: LogDensity, starts: FloatArray, scale: FloatArray | float, rng: np.random.Generator
) -> Iterator[Step]:
    """Yield random-walk Metropolis steps of sd `scale`, which may differ by chain and coordinate."""
    step = first_step(logpdf, starts)
    while True:
        step = accept_or_stay(logpdf, step, step.points + scale * rng.standard_normal(starts.shape), rng)
        yield step


def riemann_mass(visited: FloatArray, densities: FloatArray) -> FloatArray:
    """Return Σ (θ₍ₜ₊₁₎ − θ₍ₜ₎) f(θ₍ₜ₎) over each sorted column: the mass that a chain has visited."""
    order = np.argsort(visited, axis=0)
    gaps = np.diff(np.take_along_axis(visited, order, axis=0), axis=0)
    masses: FloatArray = (gaps * np.take_along_axis(densities, order[:-1], axis=0)).sum(axis=0)
    return masses
