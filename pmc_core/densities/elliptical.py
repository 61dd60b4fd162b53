"""Gaussian and Student distributions: densities that depend only on the Mahalanobis distance."""

import math
from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import LOG_2PI, FloatArray, Seed, blocks, read_only
from pmc_core.checks import as_finite, as_generator, as_points, as_positive, as_sample_size
from pmc_core.errors import PmcError

# Points handled at a time, so that the temporaries stay in the processor's cache.
BLOCK = 8192
# When a covariance is refitted, no variance may fall below this share of what it was.
_MIN_SHARE = 1e-8
_MIN_CORRELATION_EIGENVALUE = 1e-13


def as_covariance(matrix: ArrayLike, dim: int, name: str) -> FloatArray:
    """Return a symmetric (dim, dim) matrix. A scalar or a vector gives the diagonal."""
    array = as_finite(matrix, name)
    if array.shape in {(), (dim,)}:
        array = np.eye(dim) * array
    if array.shape != (dim, dim):
        raise PmcError(f"The dimension is {dim}, so {name} needs shape ({dim}, {dim}), not {array.shape}.")
    scales = np.sqrt(np.abs(np.diag(array)))
    if (np.abs(array - array.T) > 1e-8 * np.outer(scales, scales)).any():
        raise PmcError(f"{name} is not symmetric, so it is not a positive definite covariance.")
    return (array + array.T) / 2


def cholesky(matrix: FloatArray, name: str) -> FloatArray:
    try:
        return np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        raise PmcError(
            f"{name} is not positive definite (smallest eigenvalue {np.linalg.eigvalsh(matrix)[0]:.3g}). "
            "Variances must be positive, and correlations weak enough to be possible together."
        ) from None


class Elliptical(ABC):
    """mean + root · (a spherical draw), where root · rootᵀ is `matrix`."""

    def __init__(self, mean: ArrayLike, matrix: ArrayLike, name: str) -> None:
        self.mean = read_only(np.atleast_1d(as_finite(mean, "The mean")).copy())
        if self.mean.ndim != 1 or not self.mean.size:
            raise PmcError(f"The mean must be a number or a vector, but has shape {self.mean.shape}.")
        self.dim = len(self.mean)
        self.matrix = read_only(as_covariance(matrix, self.dim, name))
        self.root = cholesky(self.matrix, name)
        self.whitener = np.linalg.inv(self.root)
        self.log_root_determinant = float(np.log(np.diag(self.root)).sum())

    @abstractmethod
    def log_density_at(self, squared_distances: FloatArray) -> FloatArray:
        """Return the log density at these squared Mahalanobis distances."""

    @abstractmethod
    def spherical_draws(self, n: int, rng: np.random.Generator) -> FloatArray:
        """Return draws of shape (dim, n), for a zero mean and the identity matrix."""

    @abstractmethod
    def with_parameters(self, mean: ArrayLike, matrix: ArrayLike) -> Self:
        """Return a distribution of the same family with another mean and matrix."""

    def discount(self, weights: FloatArray, squared_distances: FloatArray) -> None:  # noqa: B027
        """Multiply EM's weights, in place, by the factor u with which heavy tails discount distant points."""

    def squared_distances(self, points: FloatArray) -> FloatArray:
        distances = np.empty(len(points))
        for block in blocks(len(points), BLOCK):
            # Coordinates as rows: numpy is slow along a short last axis.
            centred = np.subtract(points[block].T, self.mean[:, None], order="C")
            whitened = centred * self.whitener if self.dim == 1 else self.whitener @ centred
            np.einsum("ij,ij->j", whitened, whitened, out=distances[block])
        return distances

    def logpdf(self, points: ArrayLike) -> FloatArray:
        """Return the log density at points of shape (n, dim), with shape (n,)."""
        return self.log_density_at(self.squared_distances(as_points(points, self.dim)))

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        """Return n independent draws, with shape (n, dim). `rng` is a seed or a generator."""
        draws = self.spherical_draws(as_sample_size(n, "n", self.dim, 0), as_generator(rng))
        rows = draws * self.root if self.dim == 1 else self.root @ draws
        rows += self.mean[:, None]
        return rows.T


class Gaussian(Elliptical):
    """The normal distribution, in any dimension.

    Parameters
    ----------
    mean : float or array_like
        The mean, whose length is the dimension.
    cov : float or array_like
        The covariance matrix, a vector of variances, or one variance for every coordinate.

    Examples
    --------
    >>> print(pmc.Gaussian([0, 5], [1, 4]).logpdf([0, 5]).round(3))
    [-2.531]
    """

    def __init__(self, mean: ArrayLike, cov: ArrayLike) -> None:
        super().__init__(mean, cov, "The covariance")

    @property
    def cov(self) -> FloatArray:
        return self.matrix

    def log_density_at(self, squared_distances: FloatArray) -> FloatArray:
        logs = -0.5 * squared_distances
        logs -= 0.5 * self.dim * LOG_2PI + self.log_root_determinant
        return logs

    def spherical_draws(self, n: int, rng: np.random.Generator) -> FloatArray:
        return rng.standard_normal((self.dim, n))

    def with_parameters(self, mean: ArrayLike, matrix: ArrayLike) -> Self:
        return type(self)(mean, matrix)

    def __repr__(self) -> str:
        return f"Gaussian({self.mean.tolist()}, {self.cov.tolist()})"


class StudentT(Elliptical):
    """The multivariate Student distribution. Its heavy tails make it a safe proposal.

    Parameters
    ----------
    mean : float or array_like
        The centre, whose length is the dimension.
    scale : float or array_like
        The scale matrix, its diagonal, or one number for that. It is in squared units, like a covariance.
    df : float
        The degrees of freedom. 1 gives the Cauchy distribution.

    Examples
    --------
    >>> pmc.StudentT([0, 0], 9, df=4).sample(100, 1).shape
    (100, 2)
    """

    def __init__(self, mean: ArrayLike, scale: ArrayLike, df: float) -> None:
        super().__init__(mean, scale, "The scale matrix")
        self.df = as_positive(df, "df")

    @property
    def scale(self) -> FloatArray:
        return self.matrix

    def log_density_at(self, squared_distances: FloatArray) -> FloatArray:
        power = (self.df + self.dim) / 2
        peak = math.lgamma(power) - math.lgamma(self.df / 2) - self.dim / 2 * math.log(self.df * math.pi)
        ratios = squared_distances / self.df
        # numpy's log is several times as quick as its log1p, whose last digits only a huge power would show.
        decay = np.log(1 + ratios) if power < 100 else np.log1p(ratios)
        return (peak - self.log_root_determinant) - power * decay

    def spherical_draws(self, n: int, rng: np.random.Generator) -> FloatArray:
        draws = rng.standard_normal((self.dim, n))
        draws *= np.sqrt(self.df / rng.chisquare(self.df, n))
        return draws

    def discount(self, weights: FloatArray, squared_distances: FloatArray) -> None:
        weights *= (self.df + self.dim) / (self.df + squared_distances)

    def with_parameters(self, mean: ArrayLike, matrix: ArrayLike) -> Self:
        return type(self)(mean, matrix, self.df)

    def __repr__(self) -> str:
        return f"StudentT({self.mean.tolist()}, {self.scale.tolist()}, {self.df})"


def as_elliptical(distribution: object) -> Elliptical | None:
    """Return the Gaussian or StudentT that equals this distribution of ours or scipy's, or None."""
    if isinstance(distribution, Elliptical):
        return distribution
    source: Any = getattr(distribution, "source", None)
    match getattr(getattr(source, "dist", None), "name", type(source).__name__):
        case "norm":
            return Gaussian(source.mean(), source.var())
        case "multivariate_normal_frozen":
            return Gaussian(source.mean, source.cov)
        case "multivariate_t_frozen":
            return StudentT(source.loc, source.shape, source.df)
        case "t":
            df = source.kwds["df"] if "df" in source.kwds else source.args[0]
            scale = (source.ppf(0.75) - source.median()) / source.dist.ppf(0.75, df)
            return StudentT(source.median(), scale**2, df)
    return None


def regularised_covariance(
    whitened: FloatArray, root: FloatArray, effective_points: float
) -> tuple[FloatArray, bool]:
    """Return the covariance root · whitened · rootᵀ, and whether it had to be regularised.

    `root` is the previous covariance's. With under 2(d + 1) effective points, up to half of that is added.
    """
    identity = np.eye(len(root))
    shortfall = 1 - effective_points / (2 * (len(root) + 1))
    weak = bool(shortfall > 0 or np.linalg.eigvalsh(whitened)[0] < _MIN_SHARE)
    if weak:
        whitened = whitened + max(shortfall / 2, _MIN_SHARE) * identity
    cov = root @ whitened @ root.T
    cov = (cov + cov.T) / 2
    scales = np.sqrt(np.diag(cov))
    if np.linalg.eigvalsh(cov / scales / scales[:, None])[0] < _MIN_CORRELATION_EIGENVALUE:
        return cov * (1 + _MIN_CORRELATION_EIGENVALUE * len(root) * identity), True
    return cov, weak
