"""Detect conditions that parse, but that mean something else in R or Stan, or that can never hold."""

from collections.abc import Collection, Sequence

import numpy as np

from pmc_core.errors import PmcError
from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.functions import unaliased
from pmc_core.formula.steps import Value
from pmc_core.formula.tree import COMPARISONS, Line, Node, all_nodes, source_of, walk

_OR_HINT = "For one condition or another, write the word or."


def is_condition(node: Node) -> bool:
    return node.kind == "chain" and node.operators[0] in {*COMPARISONS, "&", "|"}


def _is_ambiguous_bar(node: Node) -> bool:
    """Return whether the node is an "or" typed as |, with an operand that is not a condition."""
    is_bar = node.kind == "chain" and node.token.source[node.token.position] == "|"
    return is_bar and not all(map(is_condition, node.parts))


def _group_effect_error(bar: Node) -> PmcError:
    first, group = bar.parts[0], source_of(bar.parts[-1])
    effect = f"u[{group}]"
    if slopes := [node.token.text for node in walk(first) if node.kind == "name"]:
        effect += f"*{slopes[0]}"
    return bar.token.error(
        f"here | would mean “or”. For an effect of each group, as in R's ({source_of(first)}|{group}), write "
        f"{effect}, and add the lines u[{group}] ~ normal(0, tau) and tau ~ half_normal(1). {_OR_HINT}"
    )


def _check_no_bare_number(chain: Node) -> None:
    number = next((part for part in chain.parts if part.kind == "number"), None)
    if number and _is_ambiguous_bar(chain) and not any(map(is_condition, chain.parts)):
        raise _group_effect_error(chain)
    if number:
        raise number.token.error(
            "a number by itself is no condition. Write each comparison in full, as in pen == 1 or pen == 3."
        )


def check_bars(lines: list[Line]) -> None:
    """Refuse a | that is written as R writes censoring or a group's effect, or as Stan writes “given”."""
    for left in (line.left for line in lines if line.left and _is_ambiguous_bar(line.left)):
        raise left.token.error(
            "here | would mean “or”, and not “given” or censoring. For times t that are censored unless done "
            "is 1, write sum(where(done == 1, exponential(t, r), -r*t)): the last part is the log of the "
            f"chance of lasting beyond t. For counts out of n, write k ~ binomial(n, p). {_OR_HINT}"
        )
    for node in all_nodes(lines):
        if node.kind == "chain" and node.operators[0] in "&|":
            _check_no_bare_number(node)
        bars = [part for part in node.parts if _is_ambiguous_bar(part)]
        if bars and node.kind == "chain" and node.operators[0] in "+-":
            raise _group_effect_error(bars[0])
        if bars and node.kind == "call" and unaliased(node.token.text).endswith(tuple(DISTRIBUTIONS)):
            raise bars[0].token.error(
                "here | would mean “or”. For “given”, write a comma, as in normal(y, m, s). For an effect of "
                f"each group, write a[{source_of(bars[0].parts[-1])}]. {_OR_HINT}"
            )


def _is_zero_or_one(value: Value) -> bool:
    if value.fixed is None:
        return value.continuous_in is None
    return bool(np.isin(value.fixed[~np.isnan(value.fixed)], (0, 1)).all())


def _check_comparison_precedence(chain: Node, parts: Sequence[Value]) -> None:
    """Refuse a + b*pen == 1, which compares the whole sum, and so never holds."""
    for node, part in zip(chain.parts, parts, strict=True):
        if node.kind == "chain" and part.column and part.continuous_in:
            raise chain.token.error(
                f"this compares all of {source_of(node)}, which varies smoothly with {part.continuous_in}. "
                "Put the comparison in brackets, as in a + b*(pen == 1)."
            )


def check_condition(chain: Node, parts: Sequence[Value], declared: Collection[str]) -> None:
    """Raise for mistakes that only the compiled `parts` show. `declared` names have a prior or bounds."""
    if _is_ambiguous_bar(chain) and not all(map(_is_zero_or_one, parts)):
        raise _group_effect_error(chain)
    if chain.operators[0] not in {"==", "!="}:
        return
    _check_comparison_precedence(chain, parts)
    has_data = any(part.column and part.fixed is not None for part in parts)
    for node, part in zip(chain.parts, parts, strict=True):
        name = node.token.text
        if has_data and node.kind == "name" and name == part.continuous_in and name not in declared:
            raise node.token.error(
                f"{name} is no column, so it would be a parameter, which never equals a cell exactly. "
                "Compare with a number. TRUE and yes are 1, and FALSE and no are 0."
            )
