"""The linear Gaussian model, with its exact (Kalman) filter."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, transformed
from pmc_core.checks import as_finite
from pmc_core.densities.elliptical import Gaussian, as_covariance, cholesky
from pmc_core.errors import PmcError
from pmc_core.filtering.model import as_record


@dataclass(frozen=True, eq=False)
class KalmanRun:
    """`log_increments[t]` is log p(y_t | the observations before it)."""

    means: FloatArray
    covs: FloatArray
    log_increments: FloatArray

    @property
    def log_likelihood(self) -> float:
        return float(self.log_increments.sum())


def _as_map(values: ArrayLike, dim: int, name: str) -> FloatArray:
    matrix = as_finite(values, name)
    matrix = matrix * np.eye(dim) if matrix.ndim == 0 else np.atleast_2d(matrix)
    if matrix.ndim != 2 or matrix.shape[1] != dim:
        raise PmcError(
            f"The state has dimension {dim}, so {name} needs {dim} columns, not shape {matrix.shape}."
        )
    return matrix


def _root(cov: FloatArray, name: str) -> FloatArray:
    """Return a square root that allows directions without noise."""
    scales = np.sqrt(np.where(np.diag(cov) > 0, np.diag(cov), 1))
    variances, axes = np.linalg.eigh(cov / scales / scales[:, None])
    if variances[0] < -1e-8 or np.diag(cov).min() < 0:
        raise PmcError(f"{name} is not positive definite or semi-definite, so it is no covariance.")
    values: FloatArray = scales[:, None] * axes * np.sqrt(np.maximum(variances, 0))
    return values


class LinearGaussianModel:
    """The state-space model x′ = A x + noise and y = C x + noise, whose exact filter is known.

    A number stands for that multiple of the identity matrix, and a vector for the diagonal of a covariance.

    Parameters
    ----------
    transition, state_cov : array_like
        The matrix A, and the covariance of the state's noise.
    observation, observation_cov : array_like
        The matrix C, and the covariance of the observation's noise.
    initial_mean, initial_cov : array_like
        The moments of the first state.

    Examples
    --------
    >>> print(pmc.LinearGaussianModel(1, 1, 1, 1, 0, 1).kalman([2, np.nan]).means.T)
    [[1. 1.]]
    """

    def __init__(
        self,
        transition: ArrayLike,
        state_cov: ArrayLike,
        observation: ArrayLike,
        observation_cov: ArrayLike,
        initial_mean: ArrayLike,
        initial_cov: ArrayLike,
    ) -> None:
        try:
            self.initial = Gaussian(initial_mean, initial_cov)
        except PmcError as error:
            raise PmcError(f"initial_mean and initial_cov: {error}") from None
        dim = self.initial.dim
        self.transition = _as_map(transition, dim, "transition")
        self.observation = _as_map(observation, dim, "observation")
        if len(self.transition) != dim:
            raise PmcError(f"transition needs shape ({dim}, {dim}), not {self.transition.shape}.")
        self.state_cov = as_covariance(state_cov, dim, "state_cov")
        self.observation_cov = as_covariance(observation_cov, len(self.observation), "observation_cov")
        cholesky(self.observation_cov, "observation_cov")
        self._state_root = _root(self.state_cov, "state_cov")
        self._error = Gaussian(np.zeros(len(self.observation)), self.observation_cov)

    @cached_property
    def _noise(self) -> Gaussian:
        cholesky(self.state_cov, "The experts need a transition density, but state_cov")
        return Gaussian(np.zeros(self.initial.dim), self.state_cov)

    def _seen(self, observation: FloatArray) -> tuple[FloatArray, FloatArray, Gaussian]:
        """Return the observed coordinates, their rows of the observation matrix, and their noise."""
        if len(observation) != len(self.observation):
            raise PmcError(
                f"The model's observations have {len(self.observation)} coordinates, but these have "
                f"{len(observation)}."
            )
        seen, error = ~np.isnan(observation), self._error
        if not seen.all():
            error = Gaussian(np.zeros(seen.sum()), self.observation_cov[np.ix_(seen, seen)])
        return observation[seen], self.observation[seen], error

    def propagate(self, previous: FloatArray, rng: np.random.Generator) -> FloatArray:
        states = transformed(self._state_root, rng.standard_normal(previous.shape[::-1]).T)
        states += transformed(self.transition, previous)
        return states

    def log_transition(self, previous: FloatArray, states: FloatArray) -> FloatArray:
        return self._noise.logpdf(states - transformed(self.transition, previous))

    def log_likelihood(self, states: FloatArray, observation: FloatArray) -> FloatArray:
        values, rows, error = self._seen(observation)
        # Whitening the matrix and the observation first spares a pass over the particles.
        residuals = transformed(error.whitener @ rows, states).T
        residuals -= (error.whitener @ values)[:, None]
        return error.log_density_at(np.einsum("ij,ij->j", residuals, residuals))

    def conditioned(
        self, means: FloatArray, cov: FloatArray, observation: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Condition each N(means[i], cov) on y, and return the means, the covariance and log p(y)."""
        values, rows, error = self._seen(observation)
        spread = rows @ cov @ rows.T + error.cov
        gain, surprises = np.linalg.solve(spread, rows @ cov).T, values - transformed(rows, means)
        kept = np.eye(len(cov)) - gain @ rows
        # Joseph's form, which stays positive under rounding.
        narrowed = kept @ cov @ kept.T + gain @ error.cov @ gain.T
        return means + transformed(gain, surprises), narrowed, Gaussian(error.mean, spread).logpdf(surprises)

    def log_predictive(self, previous: FloatArray, observation: FloatArray) -> FloatArray:
        return self.conditioned(transformed(self.transition, previous), self.state_cov, observation)[2]

    def optimal_draws(
        self, previous: FloatArray, observation: FloatArray, rng: np.random.Generator
    ) -> FloatArray:
        means, cov, _ = self.conditioned(transformed(self.transition, previous), self.state_cov, observation)
        return means + transformed(_root(cov, "state_cov"), rng.standard_normal(means.shape))

    def kalman(self, observations: ArrayLike) -> KalmanRun:
        """Run the exact filter, and return its `means`, `covs`, `log_increments` and `log_likelihood`."""
        mean, cov, rows = self.initial.mean[None], self.initial.cov, []
        for observation in as_record(observations):
            increment: FloatArray = np.zeros(1)
            if not np.isnan(observation).all():
                mean, cov, increment = self.conditioned(mean, cov, observation)
            rows.append((mean[0], cov, increment[0]))
            mean, cov = mean @ self.transition.T, self.transition @ cov @ self.transition.T + self.state_cov
        return KalmanRun(*map(np.array, zip(*rows, strict=True)))
