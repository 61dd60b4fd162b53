"""JSON in as few bytes as its use allows: arrays as base64, and what repeats only once."""

import base64
import json
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Json = dict[str, Any]
_LEVELS = 2**16 - 2


def compact(content: Json) -> str:
    return json.dumps(content, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


class Scenery:
    """What is no result of a run: backdrops, and the tables behind the handles."""

    def __init__(self) -> None:
        self._places: dict[str, int] = {}

    def place(self, part: Json) -> Json:
        """What stands for it."""
        return {"inScenery": self._places.setdefault(compact(part), len(self._places))}

    def text(self) -> str:
        return f"[{','.join(self._places)}]"


def _encoded(array: NDArray[Any]) -> Json:
    data = base64.b64encode(array.tobytes()).decode()
    return {"dtype": array.dtype.str[1:], "bdata": data, "shape": list(array.shape)}


def packed(values: ArrayLike) -> Json:
    """Bytes as they are, and numbers in single precision if that is enough."""
    array = np.asarray(values)
    if array.dtype != np.uint8:
        array = np.clip(array.astype(float), -1e37, 1e37)
        finite = array[np.isfinite(array)]
        largest = np.abs(finite).max(initial=0)
        delicate = 0 < largest < 1e-30 or (finite.size and 0 < np.ptp(finite) < 1e-4 * largest)
        array = array.astype("<f8" if delicate else "<f4")
    return _encoded(array)


def coarsely_packed(values: ArrayLike) -> Json:
    """In two bytes each: level k stands for `low` + (k − 1) `step`, and 0 for what is not finite."""
    array = np.asarray(values, dtype=float)
    finite = np.isfinite(array)
    low, high = (float(array[finite].min()), float(array[finite].max())) if finite.any() else (0.0, 0.0)
    step = (high - low) / _LEVELS or 1.0
    levels = np.where(finite, np.round((array - low) / step) + 1, 0)
    return _encoded(levels.astype("<u2")) | {"low": low, "step": step}
