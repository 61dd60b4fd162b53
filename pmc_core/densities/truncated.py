"""A Gaussian with independent coordinates, conditioned on a box."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtri_exp

from pmc_core.arrays import Bound, FloatArray, Seed, read_only
from pmc_core.checks import as_bounds, as_generator, as_points, as_sample_size
from pmc_core.densities.elliptical import Gaussian
from pmc_core.densities.target import as_names
from pmc_core.errors import PmcError


class TruncatedGaussian:
    """A normal distribution with independent coordinates, conditioned on a box.

    Parameters
    ----------
    mean, variances : array_like
        The moments of each coordinate before truncation.
    bounds : list of (low, high)
        The limits of each coordinate, with None for no limit.

    Examples
    --------
    >>> print(pmc.TruncatedGaussian([0], [1], [(0, None)]).logpdf([-1, 0]).round(3))
    [  -inf -0.226]
    """

    def __init__(self, mean: ArrayLike, variances: ArrayLike, bounds: Sequence[Bound] | FloatArray) -> None:
        self.whole = Gaussian(mean, variances)
        self.mean, self.dim, self.sd = self.whole.mean, self.whole.dim, np.diag(self.whole.root)
        if np.count_nonzero(self.whole.cov) > self.dim:
            raise PmcError(
                "A truncated Gaussian has independent coordinates: give it variances, not correlations."
            )
        self.bounds = read_only(as_bounds(list(bounds), as_names(None, self.dim)))
        # Mirrored into the left tail, where the normal distribution function keeps its digits.
        self._signs = np.where(self.bounds[:, 0] > self.mean, -1.0, 1.0)
        low, self._log_high = log_ndtr(np.sort(self._signs * (self.bounds.T - self.mean) / self.sd, axis=0))
        self._kept = -np.expm1(low - self._log_high)
        self._log_mass = float((self._log_high + np.log(self._kept)).sum())

    def logpdf(self, points: ArrayLike) -> FloatArray:
        """Return the log density at points of shape (n, dim), with shape (n,)."""
        points = as_points(points, self.dim)
        values = self.whole.logpdf(points) - self._log_mass
        for column, (low, high) in zip(points.T, self.bounds, strict=True):
            values[(column < low) | (column > high)] = -np.inf
        return values

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        """Return n independent draws, with shape (n, dim). `rng` is a seed or a generator."""
        generator, n = as_generator(rng), as_sample_size(n, "n", self.dim, 0)
        uniforms = np.maximum(generator.random((n, self.dim)), 1e-17)
        units = self._signs * ndtri_exp(self._log_high + np.log1p(-uniforms * self._kept))
        points: FloatArray = np.clip(self.mean + self.sd * units, *self.bounds.T)
        return points

    def __repr__(self) -> str:
        return f"TruncatedGaussian({self.mean.tolist()}, {(self.sd**2).tolist()}, {self.bounds.tolist()})"
