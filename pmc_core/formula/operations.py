"""The array function for each operator and function of a formula."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.formula.distribution_properties import log_mass_between
from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.functions import FUNCTIONS
from pmc_core.formula.tree import COMPARISONS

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


def apply(operation: str, arguments: list[FloatArray]) -> FloatArray:
    return np.asarray(_OPERATIONS[operation](*arguments), dtype=float)
