"""Formulas that parse, but cannot be what their author meant."""

from pmc_core.errors import PmcError
from pmc_core.formula.functions import resolve, signature
from pmc_core.formula.laws import LAWS
from pmc_core.formula.tree import Node


def is_law(node: Node) -> bool:
    return node.kind == "call" and resolve(node) in LAWS


def refuse_constant_variable(variable: Node) -> None:
    """For a law's first argument, when that is fixed and has no rows."""
    if (name := variable.token.text) in {"pi", "π", "e"}:
        raise variable.token.fault(
            f"{name} is a constant here. To make it a parameter, give it bounds or another name."
        )


def continuous_count(call: Node, parameter: str) -> PmcError:
    count = call.parts[0]
    role = "is a count" if count.token.text == parameter else "is part of a count"
    return count.token.fault(
        f"{parameter} {role} here, the k of {signature(call.token.text)}, but parameters must be continuous. "
        "Give the count as a number or a data column, or use a continuous law such as gamma."
    )


def refuse_misused_laws(chain: Node, has_rows: list[bool]) -> None:
    """`has_rows` says which of the chain's parts have a value for every row of the data."""
    laws = [
        part
        for part in chain.parts
        if is_law(part) or (part.token.text == "sum" and any(map(is_law, part.parts)))
    ]
    if "*" in chain.signs and len(laws) > 1:
        raise chain.token.fault("these are log densities, so add them: write + for *.")
    if chain.signs[0] in "+-" and any(has_rows):
        for part, rows in zip(chain.parts, has_rows, strict=True):
            if is_law(part) and not rows:
                raise part.token.fault(
                    "this term would be counted once per row of the data. Put the rest inside sum(...), "
                    "and this outside it."
                )
