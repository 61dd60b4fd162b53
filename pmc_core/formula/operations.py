"""What each sign and function of a formula does to arrays."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.formula.functions import FUNCTIONS
from pmc_core.formula.law_facts import log_mass_between
from pmc_core.formula.laws import LAWS
from pmc_core.formula.tree import COMPARISONS

# Their results move in steps, however smoothly their arguments do.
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
    **{f"mass of {law}": partial(log_mass_between, law) for law in LAWS},
}


def apply(operation: str, arguments: list[FloatArray]) -> FloatArray:
    return np.asarray(_OPERATIONS[operation](*arguments), dtype=float)
