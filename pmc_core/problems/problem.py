"""A target with its true moments and exact draws, and a suggested way to start sampling it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed, read_only, softmax
from pmc_core.checks import as_generator
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.target import Target

# Maps uniforms of shape (n, d + 1) to exact draws of shape (n, d).
Transport = Callable[[FloatArray], FloatArray]

EXACT_PAIRS = 1 << 16


@dataclass(frozen=True, eq=False)
class Problem:
    """A target with known answers.

    It is also a Distribution: the normalised target, with exact draws.
    kernels, alpha, initial: the suggested kernels, mixture weights and first proposal.
    shapes: matrices that kernels may refer to.
    cost: the cost of one evaluation, in evaluations of a kernel's density.
    reference_ess: if the truth is itself an estimate, the ESS of the run behind it.
    quick_logpdf: a cheap approximation of a costly log density, for charts and theory only.
    """

    target: Target
    transport: Transport
    mean: FloatArray
    std: FloatArray
    initial: Distribution
    kernels: str
    alpha: Sequence[float] | None = None
    log_evidence: float = 0.0
    shapes: Sequence[FloatArray] = ()
    cost: float = 0.0
    reference_ess: float = np.inf
    quick_logpdf: Callable[[FloatArray], FloatArray] | None = None

    @property
    def exact(self) -> bool:
        return self.reference_ess == np.inf

    @property
    def dim(self) -> int:
        return self.target.dim

    def logpdf(self, points: ArrayLike) -> FloatArray:
        return (self.quick_logpdf or self.target.logpdf)(np.asarray(points)) - self.log_evidence

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        return self.transport(as_generator(rng).random((n, self.dim + 1)))

    @cached_property
    def pairs(self) -> tuple[FloatArray, FloatArray]:
        """Independent exact draws (x, x′), quasi-random so that averages over them act as quadrature.

        Any leading power of two of them is evenly spread too.
        """
        from scipy.stats import qmc

        uniforms = qmc.Sobol(2 * (self.dim + 1), seed=0).random(EXACT_PAIRS) + 2.0**-31
        return read_only(self.transport(uniforms[:, 1::2])), read_only(self.transport(uniforms[:, ::2]))

    @property
    def draws(self) -> FloatArray:
        return self.pairs[1]

    @cached_property
    def window(self) -> FloatArray:
        """A (low, high) per coordinate that shows nearly all of the mass, with a margin."""
        low, high = np.quantile(self.draws, [0.003, 0.997], axis=0)
        return np.column_stack([low - 0.15 * (high - low), high + 0.15 * (high - low)])

    @cached_property
    def approximate_mode(self) -> FloatArray:
        """A point near the maximum of the density."""
        best: FloatArray = self.draws[np.argmax(self.logpdf(self.draws[:2048]))]
        return best

    def marginal(self, coordinate: int, edges: FloatArray) -> FloatArray:
        """Return the true marginal density, averaged over each bin."""
        return binned_density(self.draws[:, coordinate], None, edges)


def binned_density(values: FloatArray, weights: FloatArray | None, edges: FloatArray) -> FloatArray:
    """Return a histogram on equal bins as a density. Mass outside the edges still counts in the total."""
    mass = np.histogram(values, len(edges) - 1, (edges[0], edges[-1]), weights=weights)[0]
    density: FloatArray = mass / (len(values) if weights is None else weights.sum()) / np.diff(edges)
    return density


class Grid:
    """Midpoint quadrature of a two-dimensional log density over a box."""

    def __init__(self, logpdf: Callable[[FloatArray], FloatArray], box: ArrayLike, size: int) -> None:
        self.box = np.asarray(box, dtype=float)
        self.widths = (self.box[:, 1] - self.box[:, 0]) / size
        self.axes = self.box[:, :1] + self.widths[:, None] * (np.arange(size) + 0.5)
        self.points = np.stack(np.meshgrid(*self.axes, indexing="ij"), axis=-1).reshape(-1, 2)
        log_values = logpdf(self.points)
        masses = softmax(log_values)
        self.log_values, self.masses = log_values.reshape(size, size), masses.reshape(size, size)
        self.log_evidence = float(log_values.max() - np.log(masses.max()) + np.log(self.widths).sum())
        self.mean = masses @ self.points
        self.std = np.sqrt(masses @ (self.points - self.mean) ** 2)

    def transport(self, uniforms: FloatArray) -> FloatArray:
        cumulative = np.cumsum(self.masses)
        cells = np.searchsorted(cumulative, uniforms[:, 0] * cumulative[-1])
        points: FloatArray = self.points[cells] + (uniforms[:, 1:] - 0.5) * self.widths
        return points

    def interpolated(self, points: FloatArray) -> FloatArray:
        """Return the log density interpolated on the grid, and −inf outside the box."""
        from scipy.ndimage import map_coordinates

        places = ((points - self.axes[:, 0]) / self.widths).T
        values = map_coordinates(self.log_values, places, order=1, mode="nearest")
        return np.where(((points > self.box[:, 0]) & (points < self.box[:, 1])).all(axis=1), values, -np.inf)
