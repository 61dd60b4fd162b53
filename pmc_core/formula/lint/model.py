"""Detect models that would run, but not mean what their author intended."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pmc_core.formula.compiler import Compiler
from pmc_core.formula.statements import Likelihood, Prior
from pmc_core.formula.tree import Line, Node, all_nodes


def check_likelihood(left: Node, call: Node, found: Likelihood, earlier: Sequence[Likelihood]) -> None:
    if found.logs.fixed is not None:
        raise left.token.error(
            f"{found.label} is a column, and this line has no parameter. If {found.label} is meant as a "
            "parameter, give it another name."
        )
    if any(each.label == found.label for each in earlier):
        raise left.token.error(
            f"{found.label} has a distribution already, and would count twice. Keep one of the two."
        )
    if found.distribution not in {"bernoulli", "binomial"}:
        return
    if (probability := call.parts[-1]).kind == "call" and probability.token.text == "logit":
        raise probability.token.error("logit turns a chance into log odds. For the way back, write sigmoid.")
    fixed = found.arguments[-1].fixed
    if found.distribution == "binomial" and fixed is not None and (fixed > 1).any():
        raise probability.token.error("this chance is above 1. Write binomial(trials, p), in that order.")


def _sign_ambiguities(nodes: list[Node], priors: Mapping[str, Prior], unbounded: set[str]) -> Iterator[str]:
    def is_symmetric(name: str) -> bool:
        return name in unbounded and name in priors and priors[name].is_centred_at_zero

    for product in (node for node in nodes if node.kind == "chain" and set(node.operators) == {"*"}):
        scales, effects = (
            [part.token.text for part in product.parts if part.kind == kind and is_symmetric(part.token.text)]
            for kind in ("name", "index")
        )
        if scales and effects:
            yield (
                f"{scales[0]} and {effects[0]} can change sign together, so their means say nothing. Give "
                f"{scales[0]} a positive prior, such as half_normal."
            )


def model_notes(
    lines: list[Line], compiler: Compiler, priors: Mapping[str, Prior], unbounded: set[str]
) -> list[str]:
    """Return notes on unidentifiable signs, unused definitions, and lags of rows that are out of order."""
    nodes = all_nodes(lines)
    used, inputs = {node.token.text for node in nodes}, compiler.rows.inputs.values()
    found = list(dict.fromkeys(_sign_ambiguities(nodes, priors, unbounded)))
    if unused := [name for name in compiler.definitions if name not in used]:
        found.append(f"Nothing uses {', '.join(unused[::-1])}, and only parameters are reported.")
    # Within groups, dates start again now and then.
    times = [each for each in inputs if each.kind == "time"]
    disordered = [each for each in times if (np.diff(each.values) < 0).sum() > len(each.values) / 3]
    if disordered and any(each.kind == "lag" for each in inputs):
        found.append(f"lag takes the row above, but the rows are not in order of {disordered[0].label}.")
    return found
