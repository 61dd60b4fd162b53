"""Array types and the few numerical helpers that every layer uses."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Loose on purpose: numpy's stubs lose the dtype in ordinary arithmetic.
FloatArray = NDArray[np.floating[Any]]
IntArray = NDArray[np.integer[Any]]
BoolArray = NDArray[np.bool_]
Bound = tuple[float | None, float | None]
Seed = int | np.random.Generator | None
Integrand = Callable[[FloatArray], ArrayLike]

AnyArray = TypeVar("AnyArray", bound=NDArray[Any])

LOG_2PI = float(np.log(2 * np.pi))


def log_sum_exp(log_values: FloatArray, axis: int = 0) -> FloatArray:
    """Return log Σ exp along an axis; several times quicker than scipy's on our shapes."""
    peak = np.max(log_values, axis=axis, keepdims=True)
    peak[~np.isfinite(peak)] = 0.0
    shifted = log_values - peak
    total: FloatArray = safe_log(np.exp(shifted, out=shifted).sum(axis=axis)) + peak.squeeze(axis)
    return total


def softmax(log_values: FloatArray) -> FloatArray:
    """Return exp(log_values), scaled to sum to 1 along the first axis."""
    values: FloatArray = np.exp(log_values - log_values.max(axis=0))
    values /= values.sum(axis=0)
    return values


def safe_log(values: ArrayLike) -> FloatArray:
    """Return the logarithm, with log 0 = −inf and no warning."""
    with np.errstate(divide="ignore"):
        logs: FloatArray = np.log(values)
    return logs


def read_only(array: AnyArray) -> AnyArray:
    """Return a view that cannot be written through, so that records stay as they were made."""
    view = array.view()
    view.flags.writeable = False
    return view


def blocks(total: int, size: int) -> Iterator[slice]:
    """Return consecutive slices of at most `size` that cover range(total)."""
    size = max(1, size)
    return (slice(start, min(start + size, total)) for start in range(0, total, size))


@lru_cache(maxsize=16)
def spread_indices(total: int, most: int) -> IntArray:
    """Return at most `most` evenly spaced indices of range(total), both ends included."""
    return read_only(np.linspace(0, total - 1, min(total, most)).round().astype(np.intp))


def evenly(span: ArrayLike, count: int) -> FloatArray:
    """Return `count` even steps from span[0] to span[1]."""
    low, high = np.asarray(span, dtype=float)
    return np.linspace(float(low), float(high), count)


def midpoints(edges: FloatArray) -> FloatArray:
    return (edges[1:] + edges[:-1]) / 2


def transformed(matrix: FloatArray, points: FloatArray) -> FloatArray:
    """Return matrix · x for each row x. A product with one column is far quicker without BLAS."""
    return (matrix * points.T if matrix.shape[1] == 1 else matrix @ points.T).T
