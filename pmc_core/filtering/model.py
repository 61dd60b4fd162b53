"""What a filter needs of a model, and one step of the filtering problem."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.checks import as_floats, as_log_result, as_result, is_ours
from pmc_core.densities.distribution import Distribution
from pmc_core.errors import PmcError


class StateSpaceModel(Protocol):
    """The type of a model for `run_filter`. Any object with these members is one.

    States have shape (n, d), an observation is a vector, and log densities have shape (n,). The experts also
    need `log_transition(previous, states)`. The optimal proposal needs
    `log_predictive(previous, observation)` and `optimal_draws(previous, observation, rng)`.

    Examples
    --------
    >>> class Volatility:
    ...     initial = pmc.Gaussian(0, 1)
    ...
    ...     def propagate(self, previous, rng):
    ...         return 0.9 * previous + 0.4 * rng.standard_normal(previous.shape)
    ...
    ...     def log_likelihood(self, states, observation):
    ...         return -(np.log(2 * np.pi) + states + observation**2 * np.exp(-states))[:, 0] / 2
    >>> pmc.run_filter(Volatility(), [0.3, -2.5, 1.1], n_particles=2000, seed=1).means.shape
    (3, 1)
    """

    @property
    def initial(self) -> Any:
        """The distribution of the first state."""

    def propagate(self, previous: FloatArray, rng: np.random.Generator) -> FloatArray:
        """Return one next state for each previous one."""

    def log_likelihood(self, states: FloatArray, observation: FloatArray) -> FloatArray:
        """Return log g(y | state)."""


def require(model: object, purpose: str, *members: str) -> None:
    if missing := [name for name in members if not hasattr(model, name)]:
        raise PmcError(
            f"For {purpose} the model needs {' and '.join(missing)}, which {type(model).__name__} lacks."
        )


@dataclass(frozen=True, eq=False)
class FilterStep:
    """Weighted ancestors and the next observation. The first step has one ancestor, of no coordinates."""

    model: Any
    initial: Distribution
    ancestors: FloatArray
    weights: FloatArray
    observation: FloatArray

    @property
    def is_first(self) -> bool:
        return not self.ancestors.shape[1]

    def prior_draws(self, previous: FloatArray, rng: np.random.Generator) -> FloatArray:
        if not self.is_first:
            return self._states("propagate", previous, rng)
        states = self.initial.sample(len(previous), rng)
        if not np.isfinite(states).all():
            raise PmcError("The model's initial must give finite states, but gave NaN or infinity.")
        return states

    def optimal_draws(self, previous: FloatArray, rng: np.random.Generator) -> FloatArray:
        return self._states("optimal_draws", previous, self.observation, rng)

    def log_prior(self, previous: FloatArray, states: FloatArray) -> FloatArray:
        name = "initial density" if self.is_first else "log_transition"
        return _defined(self.unchecked_log_prior(previous, states), name)

    def unchecked_log_prior(self, previous: FloatArray, states: FloatArray) -> FloatArray:
        """Return `log_prior`, NaN and +inf included."""
        if self.is_first:
            return self.initial.logpdf(states)
        return self._logs("log_transition", previous, states)

    def log_likelihood(self, states: FloatArray) -> FloatArray:
        return _defined(self._logs("log_likelihood", states, self.observation), "log_likelihood")

    def log_predictive(self) -> FloatArray:
        return _defined(self._logs("log_predictive", self.ancestors, self.observation), "log_predictive")

    def _called(self, method: str, check: Callable[[Any], FloatArray], *arguments: Any) -> FloatArray:
        """Call a method of the model. A user's gets copies to write to, and `check` reads its result."""
        function: Callable[..., FloatArray] = getattr(self.model, method)
        if is_ours(self.model) and method not in vars(self.model):
            return function(*arguments)
        copies = [each.copy(order="K") if isinstance(each, np.ndarray) else each for each in arguments]
        return check(function(*copies))

    def _states(self, method: str, previous: FloatArray, *more: Any) -> FloatArray:
        states = self._called(method, partial(as_result, function=f"The model's {method}"), previous, *more)
        if states.shape != previous.shape or not np.isfinite(states.sum()):
            raise PmcError(
                f"The model's {method} must return finite states of shape {previous.shape}, but gave shape "
                f"{states.shape}, or NaN or infinity."
            )
        return states

    def _logs(self, method: str, states: FloatArray, other: FloatArray) -> FloatArray:
        n, name = len(states), f"The model's {method}"
        logs = self._called(method, partial(as_log_result, n=n, function=name), states, other)
        if logs.shape not in {(n,), (n, 1)}:
            raise PmcError(f"{name} must return shape ({n},), but returned shape {logs.shape}.")
        return logs.reshape(n)


def _defined(logs: FloatArray, name: str) -> FloatArray:
    if not logs.max() < np.inf:
        count = np.count_nonzero(~(logs < np.inf))
        raise PmcError(f"The model's {name} is NaN or +inf at {count} of {len(logs)} states.")
    return logs


@dataclass(frozen=True, eq=False)
class Draws:
    """Pairs of an ancestor and a new state. The mean weight estimates the observation's likelihood.

    `parents` are the ancestors' indices, and `previous` their states.
    """

    parents: IntArray
    previous: FloatArray
    states: FloatArray
    log_weights: FloatArray


def as_record(observations: Any) -> FloatArray:
    """Return the observations with shape (steps, k)."""
    record = as_floats(observations, "The observations")
    if record.ndim not in {1, 2} or not record.size:
        raise PmcError(f"The observations must have shape (steps,) or (steps, k), not {record.shape}.")
    record = record.reshape(len(record), -1).copy()
    if np.isinf(record).any():
        raise PmcError(
            f"The observation at step {np.isinf(record).any(axis=1).argmax()} (counting from 0) is "
            "infinite. Use NaN for a missing one."
        )
    return record
