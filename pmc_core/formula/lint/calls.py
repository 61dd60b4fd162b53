"""Detect misuse of the named log densities, such as multiplying two of them."""

from pmc_core.errors import PmcError
from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.functions import resolve, signature
from pmc_core.formula.tree import Node


def is_distribution(node: Node) -> bool:
    return node.kind == "call" and resolve(node) in DISTRIBUTIONS


def check_not_constant(variable: Node) -> None:
    """Raise if a distribution's first argument is the constant pi or e."""
    if (name := variable.token.text) in {"pi", "π", "e"}:
        raise variable.token.error(
            f"{name} is a constant here. To make it a parameter, give it bounds or another name."
        )


def continuous_count_error(call: Node, parameter: str) -> PmcError:
    count = call.parts[0]
    role = "is a count" if count.token.text == parameter else "is part of a count"
    return count.token.error(
        f"{parameter} {role} here, the k of {signature(call.token.text)}, but parameters must be continuous. "
        "Give the count as a number or a data column, or use a continuous distribution such as gamma."
    )


def check_log_density_arithmetic(chain: Node, has_rows: list[bool]) -> None:
    """Raise if log densities are multiplied, or if one would be added once per row.

    `has_rows` says which of the chain's parts have a value for every row of the data.
    """
    distributions = [
        part
        for part in chain.parts
        if is_distribution(part) or (part.token.text == "sum" and any(map(is_distribution, part.parts)))
    ]
    if "*" in chain.operators and len(distributions) > 1:
        raise chain.token.error("these are log densities, so add them: write + for *.")
    if chain.operators[0] in "+-" and any(has_rows):
        for part, rows in zip(chain.parts, has_rows, strict=True):
            if is_distribution(part) and not rows:
                raise part.token.error(
                    "this term would be counted once per row of the data. Put the rest inside sum(...), "
                    "and this outside it."
                )
