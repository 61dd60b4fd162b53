"""Argument checks shared by all algorithms. Each returns the clean value or raises PmcError."""

import math
import sys
from collections.abc import Collection, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Integrand, Seed
from pmc_core.errors import PmcError

# Larger counts would exhaust the memory, or would not end.
MAX_POINTS, MAX_COORDINATES, MAX_STEPS = 100_000_000, 1_000_000_000, 1_000_000


def _shown(value: object) -> str:
    """Return a value's repr. Python refuses to print an integer of thousands of digits."""
    if isinstance(value, int) and abs(value) >= 10**15:
        return f"{Decimal(value):.3g}"
    return repr(value)


def as_generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise PmcError(
            f"seed must be a non-negative integer or a numpy Generator, not {_shown(seed)}."
        ) from None


def as_count(value: object, name: str, least: int = 1, most: float = MAX_POINTS) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or not isinstance(value, Real) or value < least:
        raise PmcError(f"{name} must be a whole number, at least {least}, not {_shown(value)}.")
    if (count := int(value if isinstance(value, Integral) else float(value))) > most:
        raise PmcError(f"{name} may be at most {most:,}, not {_shown(value)}.")
    return count


def as_sample_size(value: object, name: str, dim: int, least: int = 1) -> int:
    """Return a number of points, if that many fit in memory at this dimension."""
    count = as_count(value, name, least)
    if count * dim > MAX_COORDINATES:
        raise PmcError(f"{name} × dimension is {count * dim:,}, and the limit is {MAX_COORDINATES:,}.")
    return count


def as_positive(value: object, name: str) -> float:
    overflows = isinstance(value, int) and value.bit_length() >= sys.float_info.max_exp
    if overflows or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise PmcError(f"{name} must be a positive, finite number, not {_shown(value)}.")
    return float(value)


def as_choice(value: str, name: str, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise PmcError(f"Unknown {name} {value!r}. Choose one of: {', '.join(options)}.")
    return value


def as_floats(values: ArrayLike, name: str) -> FloatArray:
    try:
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise PmcError(f"{name} must be an array of numbers ({error}).") from None


def as_finite(values: ArrayLike, name: str) -> FloatArray:
    array = as_floats(values, name)
    if not np.isfinite(array).all():
        raise PmcError(f"{name} must hold finite numbers only, but has NaN or infinity.")
    return array


def as_points(points: ArrayLike, dim: int) -> FloatArray:
    """Return points of shape (n, dim). A flat array is n points when dim is 1, and one point otherwise."""
    array = as_floats(points, "points")
    if array.ndim < 2 and (dim == 1 or array.size == dim):
        return array.reshape(-1, dim)
    if array.ndim != 2 or array.shape[1] != dim:
        raise PmcError(f"Expected points of dimension {dim}, shape (n, {dim}), but got shape {array.shape}.")
    return array


def as_simplex(values: ArrayLike, name: str, size: int) -> FloatArray:
    """Return `size` non-negative shares that sum to 1, up to rounding."""
    shares = as_finite(values, name)
    if shares.shape != (size,):
        raise PmcError(f"{name} needs {size} entries, one per kernel or component, but has {shares.size}.")
    if (shares < 0).any():
        raise PmcError(f"{name} is off the simplex: it has a negative entry, {shares.min():g}.")
    if abs(shares.sum() - 1) > 1e-6:
        raise PmcError(f"{name} is off the simplex: its entries sum to {shares.sum():.7g}, not to 1.")
    return shares / float(shares.sum())


def same_dimension(target_dim: int, dim: int, name: str) -> None:
    if dim != target_dim:
        raise PmcError(f"The target has dimension {target_dim}, but {name} has dimension {dim}.")


def is_ours(thing: object) -> bool:
    """Return whether all of its code is ours, which never writes to an argument or reuses a result."""
    return type(thing).__module__.startswith("pmc_core.")


def as_result(result: Any, function: str) -> FloatArray:
    """Return a user's function's result as real numbers, in a copy: it may write to its own later."""
    if result is None:
        raise PmcError(f"{function} returned None, not numbers. Does every branch end in a return?")
    try:
        array = np.asanyarray(result)
    except (TypeError, ValueError) as error:
        raise PmcError(f"{function} must return one array of numbers, and nothing else ({error}).") from None
    if array.dtype.kind in "OSU":
        for entry in array.ravel().tolist():
            if not hasattr(entry, "__float__"):
                found = "None" if entry is None else f"a {type(entry).__name__}"
                raise PmcError(f"{function} must return numbers, and nothing else, but returned {found}.")
    if array.dtype.kind == "c":
        if np.any(np.abs(array.imag) > 1e-9 * np.maximum(np.abs(array.real), 1)):
            raise PmcError(f"{function} must return real numbers, but returned complex ones.")
        array = array.real
    return as_floats(array, f"{function}'s result").copy(order="K")


def refuse_extras(result: Any, n: int, function: str) -> None:
    """Raise for a tuple such as (log_p, extra). One that holds a number for each of n points may pass."""
    if not isinstance(result, tuple) or len(result) == 1:
        return
    if len(result) != n or not all(np.isscalar(entry) or getattr(entry, "size", 0) == 1 for entry in result):
        raise PmcError(
            f"{function} returned a tuple of {len(result)} things. Return the log density alone, for "
            "example with lambda *given: function(*given)[0]."
        )


def as_log_result(result: Any, n: int, function: str) -> FloatArray:
    """Return `as_result` for the log densities of n points. The shape is left to the caller."""
    refuse_extras(result, n, function)
    values = as_result(result, function)
    if np.asarray(result).dtype.kind == "b":
        raise PmcError(
            f"{function} returned True or False, not the log of a density. For a region, return "
            "np.where(inside, 0, -np.inf)."
        )
    return values


def evaluate_integrand(h: Integrand, points: FloatArray) -> FloatArray:
    """Return h at each point, shape (n,)."""
    if not callable(h):
        raise PmcError(f"h must be a function from (n, d) points to n numbers, not {h!r}.")
    values = as_result(h(points.copy(order="K")), "h")
    if values.shape not in {(len(points),), (len(points), 1)}:
        raise PmcError(
            f"h must give one number per point, shape ({len(points)},), but gave shape {values.shape}. "
            "For the first coordinate use lambda x: x[:, 0]."
        )
    return as_finite(values.reshape(-1), "The result of h")


def as_bounds(bounds: Sequence[Any] | None, names: Sequence[str]) -> FloatArray:
    box = np.tile([-np.inf, np.inf], (len(names), 1))
    if bounds is None:
        return box
    if len(bounds) != len(names):
        raise PmcError(f"bounds needs one (low, high) for each of {len(names)} coordinates, not {bounds!r}.")
    for row, name, bound in zip(box, names, bounds, strict=True):
        try:
            low, high = (None, None) if bound is None else bound
            row[:] = -np.inf if low is None else low, np.inf if high is None else high
        except (TypeError, ValueError):
            raise PmcError(f"The bounds of {name} must be a pair (low, high), not {bound!r}.") from None
        if not row[0] < row[1]:
            raise PmcError(f"The bounds of {name} must have low < high, not {bound!r}.")
    return box
