"""Two tempting ways to adapt a chain on its own past, in one dimension. Neither keeps it Markov.

`history` is (k, chains): the first values, from which the first proposal is fitted.
"""

from collections.abc import Iterator

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.mcmc.metropolis import LogDensity, Step, accept_or_stay, first_step


class _Moments:
    """The running mean and sd of each chain (Welford's update)."""

    def __init__(self, history: FloatArray) -> None:
        self.count = len(history)
        self.mean = history.mean(axis=0)
        self.squares = len(history) * history.var(axis=0)

    @property
    def sd(self) -> FloatArray:
        values: FloatArray = np.sqrt(self.squares / self.count)
        return values

    def add(self, values: FloatArray) -> None:
        self.count += 1
        gap = values - self.mean
        self.mean = self.mean + gap / self.count
        self.squares = self.squares + gap * (values - self.mean)


def _normal_step(
    logpdf: LogDensity, last: Step, mean: FloatArray, sd: FloatArray, rng: np.random.Generator
) -> Step:
    noise = rng.standard_normal(len(mean))
    log_ratio = (noise**2 - ((last.points[:, 0] - mean) / sd) ** 2) / 2
    return accept_or_stay(logpdf, last, (mean + sd * noise)[:, None], rng, log_ratio)


def fitted_normal(
    logpdf: LogDensity, history: FloatArray, rng: np.random.Generator, least_sd: float = 0.0
) -> Iterator[Step]:
    """Propose from a normal with the mean and sd of the chain so far, but an sd of at least `least_sd`."""
    step, past = first_step(logpdf, history[-1][:, None]), _Moments(history)
    while True:
        step = _normal_step(logpdf, step, past.mean, np.maximum(past.sd, least_sd), rng)
        past.add(step.points[:, 0])
        yield step


def frozen_normal(logpdf: LogDensity, history: FloatArray, rng: np.random.Generator) -> Iterator[Step]:
    """Propose from the first normal fit for ever. This is a Markov chain, to compare with `fitted_normal`."""
    step, past = first_step(logpdf, history[-1][:, None]), _Moments(history)
    while True:
        step = _normal_step(logpdf, step, past.mean, past.sd, rng)
        yield step


def kernel_density(logpdf: LogDensity, history: FloatArray, rng: np.random.Generator) -> Iterator[Step]:
    """Propose from a kernel density estimate of the chain so far, with Silverman's bandwidth."""
    step = first_step(logpdf, history[-1][:, None])
    past = _Moments(history)
    chains = np.arange(history.shape[1])
    # Single precision, since every step sums over the whole past.
    visited = history.astype(np.float32)
    while True:
        width = 1.06 * past.sd * past.count**-0.2
        centres = visited[rng.integers(past.count, size=len(chains)), chains]
        proposals = centres + width * rng.standard_normal(len(chains))
        both = np.stack([step.points[:, 0], proposals]).astype(np.float32)[:, None]
        exponents = np.square(visited[: past.count] - both) * (-0.5 / width**2).astype(np.float32)
        here, there = np.exp(np.maximum(exponents, -60, out=exponents), out=exponents).sum(axis=1)
        step = accept_or_stay(logpdf, step, proposals[:, None], rng, np.log(here / there))
        if past.count == len(visited):
            visited = np.concatenate([visited, visited])
        visited[past.count] = step.points[:, 0]
        past.add(step.points[:, 0])
        yield step
