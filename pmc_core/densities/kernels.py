"""Transition kernels q(x, x′): how a particle at x proposes x′."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.checks import as_log_result, as_result, is_ours, same_dimension
from pmc_core.densities.distribution import as_distribution
from pmc_core.errors import PmcError


class RandomWalk:
    """x′ = x + a draw from `step`."""

    def __init__(self, step: Any) -> None:
        self.step = as_distribution(step, "A random walk's step")
        self.dim = self.step.dim

    def propose(self, parents: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """The new points and the steps x′ − x, both (n, d)."""
        steps = self.step.sample(len(parents), rng)
        return parents + steps, steps

    def log_density(self, points: FloatArray, steps: FloatArray) -> FloatArray:
        # From the step as drawn: x + step − x loses every digit of a very narrow walk.
        return self.step.logpdf(steps)

    def __repr__(self) -> str:
        return f"RandomWalk({self.step!r})"


class Independent:
    """x′ is a draw from `distribution`, wherever x is."""

    def __init__(self, distribution: Any) -> None:
        self.distribution = as_distribution(distribution, "An independent kernel's distribution")
        self.dim = self.distribution.dim

    def propose(self, parents: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """The new points and the steps x′ − x, both (n, d)."""
        points = self.distribution.sample(len(parents), rng)
        return points, points - parents

    def log_density(self, points: FloatArray, steps: FloatArray) -> FloatArray:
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
    """`kernel.propose`. A user's subclass works on a copy."""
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
    """log q_d(x, x′) for every kernel, shape (D, n)."""
    return np.stack([log_density(kernel, points, steps) for kernel in kernels])
