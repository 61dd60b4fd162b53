"""Metropolis moves that keep a tempered target, tuned from the population."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.target import Target
from pmc_core.samplers.smc.clustering import fitted_bells

BEST_ACCEPTANCE = 0.3
# Fresh draws make every move while they are accepted this often, and every second one down to the next rate.
_ALWAYS_FRESH, _SOMETIMES_FRESH = 0.4, 0.03
# Moves go on until this share has moved, of all and of the heaviest, and `memory` is below this.
_MOVED, _FORGOTTEN = 0.85, 0.2


@dataclass(frozen=True, eq=False)
class Particles:
    """`log_ratio` is log π − log q, for the start q. At temperature β the target is q · ratio^β."""

    points: FloatArray
    log_start: FloatArray
    log_ratio: FloatArray

    def taken(self, indices: IntArray) -> Self:
        points = self.points.T.take(indices, axis=1).T
        return type(self)(points, self.log_start[indices], self.log_ratio[indices])


@dataclass(frozen=True)
class Path:
    """From `start` at temperature 0 to `target` at 1."""

    target: Target
    start: Distribution

    def at(self, points: FloatArray) -> Particles:
        log_start, log_target = self.start.logpdf(points), self.target.logpdf(points)
        is_reached = log_start > -np.inf
        log_ratio = np.where(is_reached, log_target, -np.inf) - np.where(is_reached, log_start, 0)
        return Particles(points, log_start, log_ratio)


class Mover:
    """Each half of the population is moved by bells fitted to the other: one's own would bias log Z.

    A move is a fresh draw from those, or a random walk of `reach` times that half's size.
    """

    def __init__(self, path: Path, particles: Particles, temperature: float, reach: float) -> None:
        self._path, self._temperature = path, temperature
        self.particles, self.reach, self.count = particles, reach, 0
        points, middle = particles.points, len(particles.points) // 2
        least = (
            np.maximum(1e-12 * points.var(axis=0), (4 * np.spacing(np.abs(points).max(axis=0))) ** 2) + 1e-280
        )
        self._halves = slice(middle), slice(middle, None)
        heights = self._height(particles)
        self._bells = [fitted_bells(points[half], heights[half], least) for half in self._halves[::-1]]
        self._highest = particles.log_ratio >= np.quantile(particles.log_ratio, 0.98)
        self._fresh_rate, self._moved = 1.0, np.zeros(len(points), dtype=bool)
        self._was_high = self._is_high()

    def _is_high(self) -> FloatArray:
        ratios = self.particles.log_ratio
        signs: FloatArray = np.sign(ratios - np.median(ratios))
        return signs

    @property
    def memory(self) -> float:
        """How well a particle's next weight can still be told from its place before the moves."""
        return float(np.mean(self._was_high * self._is_high()))

    @property
    def has_mixed(self) -> bool:
        return bool(
            min(self._moved.mean(), self._moved[self._highest].mean()) > _MOVED and self.memory < _FORGOTTEN
        )

    def _log_bells(self, points: FloatArray) -> FloatArray:
        pairs = zip(self._bells, self._halves, strict=True)
        return np.concatenate([bell.logpdf(points[half].T) for bell, half in pairs])

    def _height(self, particles: Particles) -> FloatArray:
        return particles.log_start + self._temperature * particles.log_ratio

    def move(self, rng: np.random.Generator) -> None:
        old, (n, dim) = self.particles, self.particles.points.shape
        is_fresh = self._fresh_rate >= (_ALWAYS_FRESH if self.count % 2 else _SOMETIMES_FRESH)
        points = np.empty((dim, n)).T
        for bell, half in zip(self._bells, self._halves, strict=True):
            size = len(points[half])
            if is_fresh:
                points[half] = (
                    bell.draw(size, rng).take(rng.permutation(size), axis=1).T
                )  # they come sorted by bell
            else:
                points[half] = (
                    old.points[half]
                    + (self.reach * bell.components[0].root @ rng.standard_normal((dim, size))).T
                )
        new = self._path.at(points)
        log_chances = self._height(new) - self._height(old)
        if is_fresh:
            log_chances += self._log_bells(old.points) - self._log_bells(points)
        accepted = -rng.standard_exponential(n) < log_chances
        self.particles = replace(
            old,
            points=np.where(accepted, points.T, old.points.T).T,
            log_start=np.where(accepted, new.log_start, old.log_start),
            log_ratio=np.where(accepted, new.log_ratio, old.log_ratio),
        )
        self._moved |= accepted
        self.count += 1
        if is_fresh:
            self._fresh_rate = float(accepted.mean())
        else:
            self.reach *= float(np.clip((accepted.mean() / BEST_ACCEPTANCE) ** 0.7, 0.3, 2))
