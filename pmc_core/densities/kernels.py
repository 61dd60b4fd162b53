"""Transition kernels q(x, x′): how a particle at x proposes x′."""

from collections.abc import Sequence

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.checks import as_log_result, as_result, is_ours, same_dimension
from pmc_core.densities.distribution import DistributionLike, as_distribution
from pmc_core.errors import PmcError


class RandomWalk:
    """A kernel for PMC that adds a random step to each particle.

    Parameters
    ----------
    step : distribution
        The distribution of the step, usually centred on zero.

    Examples
    --------
    >>> points, steps = pmc.RandomWalk(pmc.Gaussian(0, 1)).propose(np.ones((3, 1)), np.random.default_rng(1))
    >>> np.allclose(points, 1 + steps)
    True
    """

    def __init__(self, step: DistributionLike) -> None:
        self.step = as_distribution(step, "A random walk's step")
        self.dim = self.step.dim

    def propose(self, parents: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """Return the new points and the steps x′ − x, both (n, d)."""
        steps = self.step.sample(len(parents), rng)
        return parents + steps, steps

    def log_density(self, points: FloatArray, steps: FloatArray) -> FloatArray:
        """Return log q(x, x′) for each move, from its point x′ and its step x′ − x."""
        # This reads the step as drawn, since x + step − x loses every digit of a very narrow walk.
        return self.step.logpdf(steps)

    def __repr__(self) -> str:
        return f"RandomWalk({self.step!r})"


class Independent:
    """A kernel for PMC that draws each new point afresh, wherever its parent is.

    Parameters
    ----------
    distribution : distribution
        The distribution of the new points.

    Examples
    --------
    >>> pmc.Independent(pmc.StudentT([0, 0], 9, 4)).dim
    2
    """

    def __init__(self, distribution: DistributionLike) -> None:
        self.distribution = as_distribution(distribution, "An independent kernel's distribution")
        self.dim = self.distribution.dim

    def propose(self, parents: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """Return the new points and the steps x′ − x, both (n, d)."""
        points = self.distribution.sample(len(parents), rng)
        return points, points - parents

    def log_density(self, points: FloatArray, steps: FloatArray) -> FloatArray:
        """Return log q(x, x′) for each move, from its point x′ and its step x′ − x."""
        return self.distribution.logpdf(points)

    def __repr__(self) -> str:
        return f"Independent({self.distribution!r})"


Kernel = RandomWalk | Independent


def as_kernels(kernels: Sequence[Kernel], dim: int) -> tuple[Kernel, ...]:
    if not isinstance(kernels, Sequence) or not kernels:
        raise PmcError("kernels must be a list of at least one pmc.RandomWalk or pmc.Independent.")
    for number, kernel in enumerate(kernels, 1):
        if not isinstance(kernel, Kernel):
            raise PmcError(
                f"Kernel {number} is a {type(kernel).__name__}. Say how it moves a particle: "
                "wrap it in pmc.RandomWalk or pmc.Independent."
            )
        same_dimension(dim, kernel.dim, f"kernel {number}")
    return tuple(kernels)


def proposed(kernel: Kernel, parents: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """Return what `kernel.propose` does. A user's subclass works on a copy."""
    if is_ours(kernel):
        return kernel.propose(parents, rng)
    points, steps = kernel.propose(parents.copy(order="K"), rng)
    return as_result(points, "A kernel's propose"), as_result(steps, "A kernel's propose")


def log_density(kernel: Kernel, points: FloatArray, steps: FloatArray) -> FloatArray:
    if is_ours(kernel):
        return kernel.log_density(points, steps)
    values = kernel.log_density(points.copy(order="K"), steps.copy(order="K"))
    return as_log_result(values, len(points), "A kernel's log_density")


def log_densities(kernels: Sequence[Kernel], points: FloatArray, steps: FloatArray) -> FloatArray:
    """Return log q_d(x, x′) for every kernel, shape (D, n)."""
    return np.stack([log_density(kernel, points, steps) for kernel in kernels])
