"""Targets of any dimension whose coordinates are independent, each with mean 0 and sd 1."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pmc_core.arrays import LOG_2PI, FloatArray


@dataclass(frozen=True)
class NormalMixtureProduct:
    """Each coordinate is an equal mixture of two normals at ± `offset`. At 0 it is standard normal."""

    offset: float

    def log_terms(self, x: FloatArray) -> FloatArray:
        """Return the log density of each coordinate."""
        if not self.offset:
            return -(x**2 + LOG_2PI) / 2
        variance, size = 1 - self.offset**2, np.abs(x)
        nearer = -((size - self.offset) ** 2 / variance + LOG_2PI + np.log(4 * variance)) / 2
        values: FloatArray = nearer + np.log1p(np.exp(-2 * self.offset * size / variance))
        return values

    def logpdf(self, points: FloatArray) -> FloatArray:
        values: FloatArray = self.log_terms(points).sum(axis=-1)
        return values

    @cached_property
    def fisher_information(self) -> float:
        """E[(log f)′²] of one coordinate, which sets a random walk's optimal step in high dimension."""
        xs = np.linspace(-8, 8, 4001)
        logs = self.log_terms(xs)
        return float(np.trapezoid(np.exp(logs) * np.gradient(logs, xs) ** 2, xs))
