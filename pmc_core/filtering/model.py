"""What a filter needs of a model, and one step of the filtering problem."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.checks import as_floats
from pmc_core.densities.distribution import Distribution
from pmc_core.errors import PmcError


class StateSpaceModel(Protocol):
    """States have shape (n, d), an observation is a vector, and log densities have shape (n,).

    The experts also need `log_transition(previous, states)`. The optimal proposal needs
    `log_predictive(previous, observation)` and `optimal_draws(previous, observation, rng)`.
    """

    @property
    def initial(self) -> Any:
        """The distribution of the first state."""

    def propagate(self, previous: FloatArray, rng: np.random.Generator) -> FloatArray:
        """One next state for each previous one."""

    def log_likelihood(self, states: FloatArray, observation: FloatArray) -> FloatArray:
        """log g(y | state)."""


def require(model: object, purpose: str, *members: str) -> None:
    if missing := [name for name in members if not hasattr(model, name)]:
        raise PmcError(
            f"For {purpose} the model needs {' and '.join(missing)}, which {type(model).__name__} lacks."
        )


def _checked_logs(values: Any, n: int, name: str) -> FloatArray:
    logs = as_floats(values, f"The result of {name}")
    if logs.shape not in {(n,), (n, 1)}:
        raise PmcError(f"The model's {name} must return shape ({n},), but returned shape {logs.shape}.")
    if not logs.max() < np.inf:
        raise PmcError(
            f"The model's {name} is NaN or +inf at {np.count_nonzero(~(logs < np.inf))} of {n} states."
        )
    return logs.reshape(n)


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
        if self.is_first:
            return self.initial.sample(len(previous), rng)
        states = as_floats(self.model.propagate(previous, rng), "The result of propagate")
        if states.shape != previous.shape or not np.isfinite(states.sum()):
            raise PmcError(
                f"The model's propagate must return finite states of shape {previous.shape}, but gave shape "
                f"{states.shape}, or NaN or infinity."
            )
        return states

    def log_prior(self, previous: FloatArray, states: FloatArray) -> FloatArray:
        if self.is_first:
            return self.initial.logpdf(states)
        return _checked_logs(self.model.log_transition(previous, states), len(states), "log_transition")

    def log_likelihood(self, states: FloatArray) -> FloatArray:
        return _checked_logs(
            self.model.log_likelihood(states, self.observation), len(states), "log_likelihood"
        )


@dataclass(frozen=True, eq=False)
class Draws:
    """Pairs of an ancestor and a new state. The mean weight estimates the observation's likelihood."""

    previous: FloatArray
    states: FloatArray
    log_weights: FloatArray


def as_record(observations: Any) -> FloatArray:
    """Shape (steps, k)."""
    record = as_floats(observations, "The observations")
    if record.ndim not in {1, 2} or not record.size:
        raise PmcError(f"The observations must have shape (steps,) or (steps, k), not {record.shape}.")
    record = record.reshape(len(record), -1)
    if np.isinf(record).any():
        raise PmcError(
            f"The observation at step {np.isinf(record).any(axis=1).argmax()} (counting from 0) is "
            "infinite. Use NaN for a missing one."
        )
    return record
