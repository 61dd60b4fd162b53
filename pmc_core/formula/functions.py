"""The whitelist: every function that a formula may call."""

import difflib
import inspect
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import special

from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.inputs import COLUMN_FUNCTIONS
from pmc_core.formula.tokens import tokenise
from pmc_core.formula.tree import Node, source_of
from pmc_core.text import counted

_FROM_NUMPY = (
    "exp expm1 log log1p log2 log10 sqrt abs sign floor ceil sin cos tan arcsin arccos arctan sinh cosh tanh"
)
_UNARY: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in _FROM_NUMPY.split()},
    "lgamma": special.gammaln,
    "tgamma": special.gamma,
    "erf": special.erf,
    "Phi": special.ndtr,
    "log_Phi": special.log_ndtr,
    "logit": special.logit,
    "sigmoid": special.expit,
    "softplus": lambda x: np.logaddexp(0, x),
}
_BINARY: dict[str, Callable[..., Any]] = {
    "min": np.minimum,
    "max": np.maximum,
    "pow": np.power,
    "logaddexp": np.logaddexp,
    "lbeta": special.betaln,
    "arctan2": np.arctan2,
    "hypot": np.hypot,
}


def _where(condition: Any, then: Any, otherwise: Any) -> Any:
    return np.where(condition != 0, then, otherwise)


FUNCTIONS: dict[str, Callable[..., Any]] = _UNARY | _BINARY | DISTRIBUTIONS | {"where": _where}
REDUCTIONS = ("sum", "mean", "sd")
ARGUMENTS = (
    dict.fromkeys([*_UNARY, *REDUCTIONS], ("x",))
    | dict.fromkeys(_BINARY, ("a", "b"))
    | {name: tuple(inspect.signature(FUNCTIONS[name]).parameters) for name in (*DISTRIBUTIONS, "where")}
)
_ALIASES = {
    "ln": "log",
    "asin": "arcsin",
    "acos": "arccos",
    "atan": "arctan",
    "atan2": "arctan2",
    "gammaln": "lgamma",
    "expit": "sigmoid",
    "inv_logit": "sigmoid",
    "invlogit": "sigmoid",
    "ilogit": "sigmoid",
    "plogis": "sigmoid",
    "qlogis": "logit",
    "minimum": "min",
    "maximum": "max",
    "logsumexp": "logaddexp",
    "ifelse": "where",
    "Φ": "Phi",
    "Σ": "sum",
    "norm": "normal",
    "gaussian": "normal",
    "double_exponential": "laplace",
    "inverse_gamma": "inv_gamma",
    "negative_binomial": "neg_binomial",
    "neg_binomial_2": "neg_binomial",
    "student_t": "student",
    "t": "student",
    "halfnormal": "half_normal",
    "halfcauchy": "half_cauchy",
}
_LINK_HINTS = {"poisson_log": "poisson(exp(…))", "binomial_logit": "binomial(trials, sigmoid(…))"}
_R_HINTS = {
    "factor": "For a parameter per level of g, write a[g].",
    "I": "For R's I(x^2), write b*x^2.",
    "poly": "Write each power with its own coefficient, as in b1*x + b2*x^2.",
    "offset": "Add an offset as it is, with no coefficient.",
    "scale": "For R's scale(x), write (x - mean(x))/sd(x). To multiply, write * before the bracket.",
    "cbind": "For k successes out of n, write k ~ binomial(n, p).",
    "Surv": "For censored times, write sum(where(done == 1, exponential(t, r), -r*t)).",
}
# Functions that share a name with a distribution, and are told apart by having one argument.
_UNARY_OVERLOADS = {"gamma": "tgamma", "Γ": "tgamma", "logistic": "sigmoid"}


def unaliased(typed: str) -> str:
    name = re.sub(r"_(lpdf|lpmf|logpdf|logpmf)$", "", typed)
    return _ALIASES.get(name, name)


def _canonical_name(call: Node) -> str:
    typed = call.token.text
    return _UNARY_OVERLOADS[typed] if typed in _UNARY_OVERLOADS and len(call.parts) == 1 else unaliased(typed)


def known_function(node: Node) -> str | None:
    """Return the whitelisted name that a node calls, or None if it is no call that `resolve` accepts."""
    name = _canonical_name(node)
    is_known = node.kind == "call" and name in ARGUMENTS and len(node.parts) == len(ARGUMENTS[name])
    return name if is_known else None


def resolve(call: Node) -> str:
    """Return the whitelisted name that a call means, or raise an error with a hint."""
    typed = call.token.text
    if typed in COLUMN_FUNCTIONS:
        return typed
    if typed in _R_HINTS:
        raise call.token.error(f"there is no function {typed!r}. {_R_HINTS[typed]}")
    name = _canonical_name(call)
    if name not in ARGUMENTS:
        known = [*ARGUMENTS, *_ALIASES, *COLUMN_FUNCTIONS]
        close = difflib.get_close_matches(typed[:40].lower(), known, 1, 0.65) if len(typed) > 1 else []
        hint = f"Did you mean {close[0]}?" if close else "To multiply, write * before the bracket."
        raise call.token.error(f"there is no function {typed[:40]!r}. {hint}")
    if len(call.parts) != len(ARGUMENTS[name]):
        given = counted(len(call.parts), "argument")
        raise call.token.error(f"{typed} was given {given}. Write {signature(name)}.")
    if name == "log" and call.parts[0].kind == "call" and resolve(call.parts[0]) in DISTRIBUTIONS:
        raise call.token.error(f"{call.parts[0].token.text} is a log density already. Remove the {typed}.")
    return name


def signature(name: str) -> str:
    return f"{name}({', '.join(ARGUMENTS[name])})"


def resolve_distribution(left: Node, right: Node) -> str:
    """Return the name of the distribution after a ~, however it is capitalised."""
    name, typed = source_of(left), right.token.text
    if right.kind != "call":
        hint = f"{name} ~ normal(a + b*x, s). R's (1|g) is a[g]"
        raise right.token.error(f"one distribution must follow ~, with the rest inside it, as in {hint}.")
    spellings = {each.replace("_", ""): _ALIASES.get(each, each) for each in (*_ALIASES, *DISTRIBUTIONS)}
    distribution = spellings.get(re.sub("_|lp[dm]f$", "", typed.lower()))
    if typed in {"N", "dnorm"}:
        raise right.token.error(f"{typed} may take a variance, a precision or an sd. Write normal(mean, sd).")
    if typed in _LINK_HINTS:
        raise right.token.error(f"put the link inside the distribution: {_LINK_HINTS[typed]}.")
    if distribution not in DISTRIBUTIONS or distribution is None:
        close = difflib.get_close_matches(typed[:40].lower(), DISTRIBUTIONS, 1, 0.6)
        hint = f"Did you mean {close[0]}?" if close else f"The distributions are {', '.join(DISTRIBUTIONS)}."
        raise right.token.error(f"there is no distribution {typed[:40]!r}. {hint}")
    if len(right.parts) != len(ARGUMENTS[distribution]) - 1:
        raise right.token.error(
            f"{typed} was given {counted(len(right.parts), 'argument')}. Write "
            f"{name} ~ {distribution}({', '.join(ARGUMENTS[distribution][1:])})."
        )
    return distribution


def uses_rows(text: str) -> bool:
    return any(
        after.text == "~" or (token.text in {*REDUCTIONS, "Σ"} and after.text == "(")
        for token, after in pairwise(tokenise(text))
    )
