"""Distributions built coordinate by coordinate."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed, safe_log
from pmc_core.checks import as_generator, as_points
from pmc_core.densities.distribution import Distribution


class Product:
    """Independent coordinates, each with its own one-dimensional distribution."""

    def __init__(self, margins: Sequence[Distribution]) -> None:
        self.margins = tuple(margins)
        self.dim = len(self.margins)

    def logpdf(self, points: ArrayLike) -> FloatArray:
        columns = as_points(points, self.dim).T
        terms = [margin.logpdf(column) for margin, column in zip(self.margins, columns, strict=True)]
        total: FloatArray = np.sum(terms, axis=0)
        return total

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        generator = as_generator(rng)
        return np.hstack([margin.sample(n, generator) for margin in self.margins])


class TwoSidedRayleigh:
    """|z| exp(−z²/2) / 2 for z = (x − centre) / scale: the best proposal for the mean of a normal."""

    dim = 1

    def __init__(self, centre: float, scale: float) -> None:
        self.centre, self.scale = float(centre), float(scale)

    def logpdf(self, points: ArrayLike) -> FloatArray:
        z = (as_points(points, 1)[:, 0] - self.centre) / self.scale
        logs: FloatArray = safe_log(np.abs(z) / (2 * self.scale)) - z**2 / 2
        return logs

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        generator = as_generator(rng)
        # z² is Gamma with shape 1. The slides print shape 1/2, which would be the normal again.
        z = np.sqrt(generator.exponential(2.0, (n, 1))) * generator.choice([-1.0, 1.0], (n, 1))
        draws: FloatArray = self.centre + self.scale * z
        return draws
