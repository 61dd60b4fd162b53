"""A weighted sample, and what can be estimated from it."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Integrand, Seed, read_only
from pmc_core.checks import as_count, as_finite, as_floats, as_generator, evaluate_integrand
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.target import Target, as_names
from pmc_core.errors import PmcError
from pmc_core.weights import diagnostics
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.to_arviz import one_chain

if TYPE_CHECKING:
    import pandas as pd


class Estimate(float):
    """A number that also knows its Monte Carlo standard error."""

    standard_error: float

    def __new__(cls, value: float, standard_error: float = math.nan) -> Self:
        estimate = super().__new__(cls, value)
        estimate.standard_error = float(standard_error)
        return estimate

    @property
    def value(self) -> float:
        return float(self)

    def __repr__(self) -> str:
        return f"{self.value:.6g} ± {self.standard_error:.2g}"


class WeightedSample:
    """Points with importance weights, and what can be estimated from them.

    Parameters
    ----------
    points : array_like
        The points, of shape (n, d), or (n,) in one dimension.
    log_weights : array_like
        The log of target over proposal at each point, not normalised. −inf is a weight of zero.
    names : list of str, optional
        A name for each coordinate.

    Attributes
    ----------
    weights : ndarray
        The weights, scaled to sum to 1.

    Examples
    --------
    >>> sample = pmc.WeightedSample([0, 1, 2], np.log([1, 1, 2]))
    >>> print(sample.mean(), round(sample.ess, 2), round(sample.estimate(lambda x: x[:, 0] > 0), 2))
    [1.25] 2.67 0.75
    """

    def __init__(
        self, points: ArrayLike, log_weights: ArrayLike, *, names: Sequence[str] | None = None
    ) -> None:
        points = as_finite(points, "points")
        points = points[:, None] if points.ndim == 1 else points
        log_weights = as_floats(log_weights, "log_weights")
        if points.ndim != 2 or not points.size or log_weights.shape != (len(points),):
            raise PmcError(
                "A sample needs points of shape (n, d) and log weights of shape (n,), with n at least 1, "
                f"but got {points.shape} and {log_weights.shape}."
            )
        self._fill(points.copy(order="K"), log_weights.copy(), as_names(names, points.shape[1]))

    def _fill(self, points: FloatArray, log_weights: FloatArray, names: tuple[str, ...]) -> None:
        self.points, self.log_weights, self.names = read_only(points), read_only(log_weights), names
        weights, self._log_mean_weight = normalise(log_weights)
        self.weights = read_only(weights)

    def __len__(self) -> int:
        return len(self.weights)

    @cached_property
    def ess(self) -> float:
        """The effective sample size, 1 / Σ weights², from 1 to n."""
        return diagnostics.effective_size(self.weights)

    @cached_property
    def perplexity(self) -> float:
        """The exponential of the weights' entropy, over n. It is 1 for equal weights."""
        return diagnostics.perplexity(self.weights)

    @cached_property
    def pareto_k(self) -> float:
        """The tail index k̂ of the largest weights. Above 0.7, error bars may be far too short."""
        return diagnostics.pareto_k(self.weights)

    @property
    def log_evidence(self) -> float:
        """The log of the mean weight, which estimates log Z. Zero weights count."""
        return self._log_mean_weight

    @property
    def log_evidence_error(self) -> float:
        """The standard error of `log_evidence`, by the delta method."""
        return math.sqrt(max(0.0, 1 / self.ess - 1 / len(self)))

    def mean(self) -> FloatArray:
        """Return the weighted mean of each coordinate."""
        return read_only(self._moments[0])

    def std(self) -> FloatArray:
        """Return the weighted standard deviation of each coordinate."""
        return read_only(self._moments[1])

    def mean_error(self) -> FloatArray:
        """Return the standard error of each coordinate of `mean()`."""
        return read_only(self._moments[2])

    def std_error(self) -> FloatArray:
        """Return the standard error of each coordinate of `std()`, by the delta method."""
        std = np.maximum(self.std(), 1e-300)
        excesses = np.subtract(self.points.T, self.mean()[:, None], order="C")
        excesses *= np.sqrt(self.weights)
        excesses /= std[:, None]
        excesses *= excesses
        excesses -= self.weights
        return std * self._errors(excesses) / 2

    def _errors(self, terms: FloatArray) -> FloatArray:
        """Return the standard error of each row's sum, from what each point adds to it."""
        errors: FloatArray = np.sqrt(np.vecdot(terms, terms))
        return errors

    @cached_property
    def _moments(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        mean = self.weights @ self.points
        squares = np.subtract(self.points.T, mean[:, None], order="C")
        squares *= squares
        return mean, np.sqrt(squares @ self.weights), np.sqrt(squares @ self.weights**2)

    def cov(self) -> FloatArray:
        """Return the weighted covariance matrix."""
        return weighted_moments(self.points, self.weights)[1]

    def quantile(self, levels: ArrayLike) -> FloatArray:
        """Return the weighted quantiles of each coordinate, with shape (len(levels), d)."""
        quantiles: FloatArray = np.quantile(
            self.points, as_floats(levels, "levels"), axis=0, weights=self.weights, method="inverted_cdf"
        )
        return quantiles

    def estimate(self, h: Integrand) -> Estimate:
        """Return the self-normalised estimate of the mean of h, as a float with a `standard_error`."""
        alive = self.weights > 0
        weights, values = self.weights[alive], evaluate_integrand(h, self.points[alive])
        value = float(weights @ values)
        terms = np.zeros((1, len(self)))
        terms[0, alive] = weights * (values - value)
        return Estimate(value, float(self._errors(terms)[0]))

    def smoothed(self) -> "WeightedSample":
        """Return the same points with Pareto-smoothed weights: less variance, for a little bias.

        Judge it by this sample's k̂, since smoothing hides a heavy tail and does not cure it.
        """
        return self._reweighted(diagnostics.smoothed(self.log_weights)[0])

    def _reweighted(self, log_weights: FloatArray) -> "WeightedSample":
        return WeightedSample(self.points, log_weights, names=self.names)

    def curve_of_proportions(self, shares: ArrayLike) -> FloatArray:
        """Return the share of the mass on each given share of the particles, heaviest first."""
        return diagnostics.curve_of_proportions(np.sort(self.weights), as_finite(shares, "shares"))

    def to_frame(self) -> "pd.DataFrame":
        """Return one row per point: its coordinates, `weight` and `log_weight`."""
        import pandas as pd

        frame = pd.DataFrame(self.points, columns=list(self.names), copy=True)
        for label, values in (("weight", self.weights), ("log_weight", self.log_weights)):
            while label in frame:  # a parameter may be called "weight"
                label += "_"
            frame[label] = values
        return frame

    def to_arviz(self, n_draws: int | None = None, *, seed: Seed = None) -> Any:
        """Return one chain of resampled draws as an ArviZ posterior: by default, as many as the ESS."""
        rng, n = as_generator(seed), round(self.ess) if n_draws is None else as_count(n_draws, "n_draws")
        draws = self.points[rng.permutation(draw_indices(self.weights, n, "stratified", rng))]
        return one_chain(draws, self.names, self.ess)

    def __repr__(self) -> str:
        return (
            f"WeightedSample({len(self):,} points of {', '.join(self.names)}; ESS {self.ess:,.0f}, "
            f"k̂ {self.pareto_k:.2f}, log evidence {self.log_evidence:.4f})"
        )


def importance_sample(target: Target, proposal: Distribution, n: int, rng: Seed) -> WeightedSample:
    points = proposal.sample(n, rng)
    return WeightedSample(points, target.logpdf(points) - proposal.logpdf(points), names=target.names)


def without_copy(points: FloatArray, log_weights: FloatArray, names: tuple[str, ...]) -> WeightedSample:
    """Return a sample that shares a sampler's own arrays, which nothing may write to afterwards."""
    sample = WeightedSample.__new__(WeightedSample)
    sample._fill(points if np.isfinite(points.sum()) else as_finite(points, "points"), log_weights, names)
    return sample


def normalise(log_weights: FloatArray) -> tuple[FloatArray, float]:
    """Return weights that sum to 1, and the log of the raw weights' mean."""
    peak = float(log_weights.max())
    if peak == -math.inf:
        raise PmcError(
            f"All {len(log_weights)} weights are zero: the proposal missed the target's support. "
            "Move or widen the proposal so that it covers the target."
        )
    if not peak < math.inf:
        count = np.count_nonzero(~(log_weights < np.inf))
        raise PmcError(f"{count} of {len(log_weights)} log weights are NaN or +inf.")
    weights = log_weights - peak
    total = float(np.exp(weights, out=weights).sum())
    weights /= total
    return weights, peak + math.log(total / len(weights))


def weighted_moments(points: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the mean and the centred covariance under normalised weights."""
    mean = weights @ points
    centred = np.subtract(points.T, mean[:, None], order="C")
    return mean, (centred * weights) @ centred.T


def tempered(log_weights: FloatArray, least_ess: float) -> tuple[FloatArray, float]:
    """Return normalised weights raised to the highest power up to 1 that gives this ESS, and that power."""
    weights = normalise(log_weights)[0]
    if diagnostics.effective_size(weights) >= least_ess:
        return weights, 1.0
    # Bisection on the power's logarithm, since log weights can span any number of orders of magnitude.
    gaps, low, high = log_weights - log_weights.max(), -80.0, 0.0
    for _ in range(16):
        middle = (low + high) / 2
        enough = diagnostics.effective_size(normalise(np.exp(middle) * gaps)[0]) >= least_ess
        low, high = (middle, high) if enough else (low, middle)
    return normalise(np.exp(low) * gaps)[0], float(np.exp(low))
