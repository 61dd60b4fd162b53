"""Calling a user's log density: on copies of its arguments, with errors that say what to change."""

import re
from collections.abc import Callable, Mapping, Sequence
from types import MethodType
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.checks import as_log_result, is_ours, refuse_extras
from pmc_core.errors import PmcError

_NAME = "The log density"
_ONE_AT_A_TIME = "If the function takes one point at a time, pass vectorized=False."
_WRONG_ARGUMENTS = re.compile(r"(positional|keyword|keyword-only) argument|multiple values for argument")
# A tuple of results is only this long if it has one entry per point.
_MAX_EXTRAS = 8


class UserLogDensity:
    """logpdf(points, *args, **kwargs) as a function of (n, d) points. An executor is sent this whole."""

    def __init__(
        self,
        logpdf: Callable[..., Any],
        args: Sequence[Any],
        kwargs: Mapping[str, Any] | None,
        vectorized: bool,
    ) -> None:
        if not callable(logpdf):
            raise PmcError(f"logpdf must be a function, not {type(logpdf).__name__}.")
        if not isinstance(args, tuple | list):
            raise PmcError(f"args must be a tuple, such as args=(data,), not {type(args).__name__}.")
        kwargs = {} if kwargs is None else kwargs
        if not isinstance(kwargs, Mapping) or not all(isinstance(key, str) for key in kwargs):
            raise PmcError("kwargs must be a dict with names for keys, such as kwargs={'sigma': 2}.")
        self._logpdf, self._vectorized = logpdf, vectorized
        self._needs_copy = not (isinstance(logpdf, MethodType) and is_ours(logpdf.__self__))
        self._args = [(value, _holds_data(value)) for value in args]
        self._kwargs = {key: (value, _holds_data(value)) for key, value in kwargs.items()}

    def __call__(self, points: FloatArray, forgiving: bool) -> FloatArray:
        """Return the values, NaN and +inf included. If `forgiving`, a numerical failure becomes NaN."""
        with np.errstate(all="ignore"):
            if self._vectorized:
                return self._at_all(points, forgiving)
            return np.array([self._at_one(point, forgiving) for point in points])

    def _called(self, points: FloatArray) -> Any:
        args = [_copied(value) if is_data else value for value, is_data in self._args]
        kwargs = {key: _copied(value) if is_data else value for key, (value, is_data) in self._kwargs.items()}
        try:
            return self._logpdf(points.copy(order="K") if self._needs_copy else points, *args, **kwargs)
        except TypeError as error:
            if _WRONG_ARGUMENTS.search(str(error)):
                raise PmcError(
                    f"{_NAME} raised TypeError: {error}. Its first argument holds all the coordinates. Give "
                    "any others with Target(..., args=(data,)) or kwargs={'name': value}."
                ) from error
            raise

    def _at_all(self, points: FloatArray, forgiving: bool) -> FloatArray:
        n = len(points)
        expected = f"{_NAME} was given points of shape {points.shape} and must return shape ({n},)"
        try:
            result = self._called(points)
        except PmcError:
            raise
        except (TypeError, ValueError, IndexError) as error:
            if not (forgiving and isinstance(error, np.linalg.LinAlgError)):
                raise PmcError(
                    f"{expected}, but raised {type(error).__name__}: {error}. {_ONE_AT_A_TIME}"
                ) from error
            if n == 1:
                return np.full(1, np.nan)
            return np.concatenate([self._at_all(half, True) for half in np.array_split(points, 2)])
        if isinstance(result, tuple) and 1 < len(result) == n <= _MAX_EXTRAS:
            # (log_p, extra) looks like the values at two points. At one point it does not.
            refuse_extras(self._called(points[:1]), 1, _NAME)
        values = as_log_result(result, n, _NAME)
        if values.shape not in {(n,), (n, 1)}:
            raise PmcError(f"{expected}, but returned shape {values.shape}. {_ONE_AT_A_TIME}")
        return values.reshape(n)

    def _at_one(self, point: FloatArray, forgiving: bool) -> float:
        try:
            result = self._called(point)
        except (ArithmeticError, ValueError, RuntimeError) as error:
            # A missing argument is no numerical failure, although its PmcError is a ValueError.
            if forgiving and not isinstance(error.__cause__, TypeError):
                return np.nan
            raise
        if isinstance(result, float):
            return result
        value = as_log_result(result, 1, _NAME)
        if value.size != 1:
            raise PmcError(
                f"With vectorized=False the log density must return one number, not shape {value.shape}."
            )
        return float(value.item())


def _is_writable_data(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.flags.writeable
    return type(value).__module__.partition(".")[0] == "pandas" and hasattr(value, "copy")


def _holds_data(value: Any) -> bool:
    if type(value) is dict:
        return any(map(_holds_data, value.values()))
    if type(value) in (list, tuple):
        return any(map(_holds_data, value))
    return _is_writable_data(value)


def _copied(value: Any) -> Any:
    if type(value) is dict:
        return {key: _copied(entry) for key, entry in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(_copied, value))
    if not _is_writable_data(value):
        return value
    return value.copy(order="K") if isinstance(value, np.ndarray) else value.copy()
