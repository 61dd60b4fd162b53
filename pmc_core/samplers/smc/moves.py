"""Metropolis moves that keep a tempered target, tuned from the population."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.target import Target
from pmc_core.samplers.smc.clustering import fitted_mixture

BEST_ACCEPTANCE = 0.3
# Independent draws make every move while this share is accepted, and every second one down to the next share.
_ALWAYS_INDEPENDENT, _SOMETIMES_INDEPENDENT = 0.4, 0.03
# Moves go on until this share has moved, of all and of the heaviest, and `autocorrelation` is below this.
_MOVED, _DECORRELATED = 0.85, 0.2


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
    """The tempered densities, from `start` at temperature 0 to `target` at 1."""

    target: Target
    start: Distribution

    def at(self, points: FloatArray) -> Particles:
        log_start, log_target = self.start.logpdf(points), self.target.logpdf(points)
        is_reached = log_start > -np.inf
        log_ratio = np.where(is_reached, log_target, -np.inf) - np.where(is_reached, log_start, 0)
        return Particles(points, log_start, log_ratio)


class Mover:
    """Moves of a population. Each half uses a mixture fitted to the other, as its own would bias log Z.

    A move is an independent draw from that mixture, or a random walk of `step_size` times that half's spread.
    """

    def __init__(self, path: Path, particles: Particles, temperature: float, step_size: float) -> None:
        self._path, self._temperature = path, temperature
        self.particles, self.step_size, self.count = particles, step_size, 0
        points, middle = particles.points, len(particles.points) // 2
        rounding = 4 * np.spacing(np.abs(points).max(axis=0))
        least = np.maximum(1e-12 * points.var(axis=0), rounding**2) + 1e-280
        self._halves = slice(middle), slice(middle, None)
        log_densities = self._log_tempered(particles)
        self._proposals = [
            fitted_mixture(points[half], log_densities[half], least) for half in self._halves[::-1]
        ]
        self._highest = particles.log_ratio >= np.quantile(particles.log_ratio, 0.98)
        self._independent_rate, self._moved = 1.0, np.zeros(len(points), dtype=bool)
        self._was_high = self._is_high()

    def _is_high(self) -> FloatArray:
        ratios = self.particles.log_ratio
        return np.sign(ratios - np.median(ratios))

    @property
    def autocorrelation(self) -> float:
        """The correlation, across the moves so far, of whether a particle's ratio is above the median."""
        return float(np.mean(self._was_high * self._is_high()))

    @property
    def has_mixed(self) -> bool:
        moved = min(self._moved.mean(), self._moved[self._highest].mean())
        return bool(moved > _MOVED and self.autocorrelation < _DECORRELATED)

    def _log_proposal(self, points: FloatArray) -> FloatArray:
        pairs = zip(self._proposals, self._halves, strict=True)
        return np.concatenate([proposal.logpdf(points[half].T) for proposal, half in pairs])

    def _log_tempered(self, particles: Particles) -> FloatArray:
        return particles.log_start + self._temperature * particles.log_ratio

    def move(self, rng: np.random.Generator) -> None:
        old, (n, dim) = self.particles, self.particles.points.shape
        least_rate = _ALWAYS_INDEPENDENT if self.count % 2 else _SOMETIMES_INDEPENDENT
        is_independent = self._independent_rate >= least_rate
        points = np.empty((dim, n)).T
        for proposal, half in zip(self._proposals, self._halves, strict=True):
            size = len(points[half])
            if is_independent:
                # The draws come sorted by component.
                points[half] = proposal.draw(size, rng).take(rng.permutation(size), axis=1).T
            else:
                steps = self.step_size * proposal.components[0].root @ rng.standard_normal((dim, size))
                points[half] = old.points[half] + steps.T
        new = self._path.at(points)
        log_chances = self._log_tempered(new) - self._log_tempered(old)
        if is_independent:
            log_chances += self._log_proposal(old.points) - self._log_proposal(points)
        accepted = -rng.standard_exponential(n) < log_chances
        self.particles = Particles(
            points=np.where(accepted, points.T, old.points.T).T,
            log_start=np.where(accepted, new.log_start, old.log_start),
            log_ratio=np.where(accepted, new.log_ratio, old.log_ratio),
        )
        self._moved |= accepted
        self.count += 1
        if is_independent:
            self._independent_rate = float(accepted.mean())
        else:
            self.step_size *= float(np.clip((accepted.mean() / BEST_ACCEPTANCE) ** 0.7, 0.3, 2))
