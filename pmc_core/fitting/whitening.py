"""Coordinates in which the main mode is round, so that the mixture meets no extreme unit or correlation."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.elliptical import StudentT, regularised_covariance
from pmc_core.densities.mixture import Mixture
from pmc_core.modes.mode import Mode
from pmc_core.modes.unconstrained import UnconstrainedTarget


@dataclass(frozen=True, eq=False)
class Whitening:
    space: UnconstrainedTarget
    centre: Mode

    def to_free(self, points: FloatArray) -> FloatArray:
        return self.centre.point + points @ self.centre.basis.T

    def from_free(self, free: FloatArray) -> FloatArray:
        return (free - self.centre.point) @ self.centre.whitener.T

    def to_target(self, points: FloatArray) -> FloatArray:
        return self.space.to_target(self.to_free(points))[0]

    def logpdf(self, points: FloatArray) -> FloatArray:
        return self.space.logpdf(self.to_free(points)) + self.centre.log_volume

    def students(self, shares: FloatArray, modes: list[Mode], df: float) -> Mixture:
        """Return a mixture with a Student component on each mode."""
        roots = [np.clip(self.centre.whitener @ mode.basis, -1e70, 1e70) for mode in modes]
        identity = np.eye(self.space.dim)
        scales = [regularised_covariance(identity, root + 1e-70 * identity, np.inf)[0] for root in roots]
        means = np.clip(self.from_free(np.array([mode.point for mode in modes])), -1e70, 1e70)
        return Mixture(shares, [StudentT(mean, scale, df) for mean, scale in zip(means, scales, strict=True)])
