"""Finite mixtures of any distributions."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed, blocks, log_sum_exp, read_only, safe_log
from pmc_core.checks import as_generator, as_points, as_sample_size, as_simplex
from pmc_core.densities.distribution import DistributionLike, as_distribution
from pmc_core.densities.elliptical import BLOCK, Elliptical, as_elliptical
from pmc_core.densities.stack import StackedMixture
from pmc_core.errors import PmcError


class Mixture:
    """A finite mixture of any distributions.

    Parameters
    ----------
    weights : array_like
        The probability of each component. They must sum to 1.
    components : list of distributions
        The components, all of one dimension.

    Examples
    --------
    >>> print(pmc.Mixture([0.5, 0.5], [pmc.Gaussian(-1, 1), pmc.Gaussian(1, 1)]).logpdf(0).round(3))
    [-1.419]
    """

    def __init__(self, weights: ArrayLike, components: Sequence[DistributionLike]) -> None:
        self.components = tuple(as_distribution(part, "A mixture's component") for part in components)
        if not self.components:
            raise PmcError("A mixture needs at least one component.")
        self.weights = read_only(as_simplex(weights, "The mixture's weight vector", len(self.components)))
        dims = [part.dim for part in self.components]
        if len(set(dims)) > 1:
            raise PmcError(f"A mixture's components must share one dimension, but have dimensions {dims}.")
        self.dim = dims[0]

    @cached_property
    def stack(self) -> StackedMixture:
        parts = [as_elliptical(part) for part in self.components]
        if None in parts:
            raise PmcError(
                "Only Gaussian and Student components can be adapted, and component "
                f"{parts.index(None) + 1} is neither. Give it as a pmc.Gaussian or a pmc.StudentT."
            )
        return StackedMixture(self.weights, [part for part in parts if part is not None])

    def log_terms(self, points: FloatArray) -> FloatArray:
        """Return log(weights[k] · components[k]) at each point, shape (K, n)."""
        return np.stack([part.logpdf(points) for part in self.components]) + safe_log(self.weights)[:, None]

    def logpdf(self, points: ArrayLike) -> FloatArray:
        """Return the log density at points of shape (n, dim), with shape (n,)."""
        points = as_points(points, self.dim)
        if all(isinstance(part, Elliptical) for part in self.components):
            return self.stack.logpdf(points.T)
        values = np.empty(len(points))
        for block in blocks(len(points), BLOCK):
            values[block] = log_sum_exp(self.log_terms(points[block]))
        return values

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        """Return n independent draws, with shape (n, dim). `rng` is a seed or a generator."""
        generator = as_generator(rng)
        counts = generator.multinomial(as_sample_size(n, "n", self.dim, 0), self.weights)
        draws = [part.sample(count, generator) for part, count in zip(self.components, counts, strict=True)]
        return np.concatenate(draws)[generator.permutation(int(n))]

    def __repr__(self) -> str:
        return f"Mixture({self.weights.tolist()}, {list(self.components)})"
