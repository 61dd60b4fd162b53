"""Compact JSON: arrays as base64, and repeated parts stored once."""

import base64
import json
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Json = dict[str, Any]
_LEVELS = 2**16 - 2
# Two bytes keep three digits over this range of natural logs. Anything further below the largest counts as 0.
LOG_RANGE = 60


def compact(content: Json) -> str:
    return json.dumps(content, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


class StaticLayers:
    """The parts of a payload that a new seed does not change: backgrounds and drag previews."""

    def __init__(self) -> None:
        self._indices: dict[str, int] = {}

    def add(self, part: Json) -> Json:
        """Store a part, unless it is stored already, and return the reference that replaces it."""
        return {"staticIndex": self._indices.setdefault(compact(part), len(self._indices))}

    def text(self) -> str:
        return f"[{','.join(self._indices)}]"


def _encoded(array: NDArray[Any]) -> Json:
    data = base64.b64encode(array.tobytes()).decode()
    return {"dtype": array.dtype.str[1:], "bdata": data, "shape": list(array.shape)}


def pack(values: ArrayLike) -> Json:
    """Encode an array: bytes unchanged, and other numbers in single precision if that is enough."""
    array = np.asarray(values)
    if array.dtype != np.uint8:
        array = np.clip(array.astype(float), -1e37, 1e37)
        finite = array[np.isfinite(array)]
        largest = np.abs(finite).max(initial=0)
        needs_double = 0 < largest < 1e-30 or (finite.size and 0 < np.ptp(finite) < 1e-4 * largest)
        array = array.astype("<f8" if needs_double else "<f4")
    return _encoded(array)


def pack_16_bit(values: ArrayLike) -> Json:
    """Encode an array in 16 bits. Level k means `low` + (k − 1) `step`, and 0 means not finite."""
    array = np.asarray(values, dtype=float)
    finite = np.isfinite(array)
    low, high = (float(array[finite].min()), float(array[finite].max())) if finite.any() else (0.0, 0.0)
    step = (high - low) / _LEVELS or 1.0
    levels = np.where(finite, np.round((array - low) / step) + 1, 0)
    return _encoded(levels.astype("<u2")) | {"low": low, "step": step}
