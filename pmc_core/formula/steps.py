"""A flat list of array operations. Parameters have shape (n, 1) and columns (rows,), so they broadcast."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, blocks
from pmc_core.formula.distribution_properties import log_mass_between
from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.functions import FUNCTIONS
from pmc_core.formula.tokens import Token
from pmc_core.formula.tree import COMPARISONS

_CELLS_PER_BLOCK = 1 << 15
# These are piecewise constant in their arguments.
STEPWISE = {"floor", "ceil", "sign", "&", "|", *COMPARISONS}
_OPERATIONS: dict[str, Callable[..., Any]] = FUNCTIONS | {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": pow,
    "negate": np.negative,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
    "&": np.logical_and,
    "|": np.logical_or,
    "sum": lambda x: x.sum(axis=-1, keepdims=True),
    "mean": lambda x: x.mean(axis=-1, keepdims=True),
    "sd": lambda x: np.sqrt(np.var(x, axis=-1, keepdims=True) * x.shape[-1] / max(1, x.shape[-1] - 1)),
    "total": lambda x: x.sum(axis=-1, keepdims=True),
    **{f"mass of {distribution}": partial(log_mass_between, distribution) for distribution in DISTRIBUTIONS},
}


@dataclass(frozen=True, eq=False)
class Value:
    """A compiled expression: the constant `fixed` if no parameter affects it, or else the step `slot`.

    `column` is set if it has a value per row of data. `continuous_in` names a parameter in which it is
    continuous, so that it cannot be a count. `inputs` are the columns that make it vary by row, and
    `observed` those whose density it takes. `depends_on` has the coordinates that it reads.
    """

    fixed: FloatArray | None = None
    slot: int = -1
    column: Token | None = None
    continuous_in: str | None = None
    inputs: frozenset[str] = frozenset()
    observed: frozenset[str] = frozenset()
    depends_on: frozenset[int] = frozenset()


class Steps:
    def __init__(self, rows: int) -> None:
        self.rows = rows
        # "read" takes coordinates of the points, and "take" entries of its one part.
        self._steps: list[tuple[str, Sequence[Value], IntArray | None]] = []

    def add(self, operation: str, parts: Sequence[Value] = (), indices: IntArray | None = None) -> int:
        self._steps.append((operation, parts, indices))
        return len(self._steps) - 1

    def _last_uses(self, wanted: Sequence[Value]) -> dict[int, int]:
        """Return, for each slot that is needed, the index of the last step that reads it."""
        last = {value.slot: len(self._steps) for value in wanted}
        for index in reversed(range(len(self._steps))):
            for part in self._steps[index][1] if index in last else ():
                last.setdefault(part.slot, index)
        return last

    def evaluate(self, points: FloatArray, wanted: Sequence[Value]) -> list[FloatArray]:
        """Return an array for each wanted value, with a row per point."""
        last, pieces = self._last_uses(wanted), []
        needed = [(index, *step) for index, step in enumerate(self._steps) if index in last]
        for block in blocks(len(points), _CELLS_PER_BLOCK // self.rows):
            slots: dict[int, FloatArray] = {}
            for index, operation, parts, indices in needed:
                arguments = [slots[part.slot] if part.fixed is None else part.fixed for part in parts]
                if indices is None:
                    slots[index] = apply(operation, arguments)
                else:
                    slots[index] = (arguments[0] if parts else points[block])[:, indices]
                for part in parts:
                    if last[part.slot] == index:
                        slots.pop(part.slot, None)
            pieces.append([slots[value.slot] for value in wanted if value.fixed is None])
        joined = map(np.concatenate, zip(*pieces, strict=True))
        return [
            next(joined)
            if value.fixed is None
            else np.broadcast_to(value.fixed, (len(points), value.fixed.size))
            for value in wanted
        ]


def apply(operation: str, arguments: list[FloatArray]) -> FloatArray:
    return np.asarray(_OPERATIONS[operation](*arguments), dtype=float)
