"""Models that would run, and not mean what their writer did. Sure slips are refused, and others noted."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pmc_core.formula.expressions import Compiler
from pmc_core.formula.law_facts import SHIFTING_LAWS
from pmc_core.formula.statements import Likelihood, Prior
from pmc_core.formula.tree import Line, Node, roots, walk


def refuse_slipped_likelihood(
    left: Node, call: Node, found: Likelihood, earlier: Sequence[Likelihood]
) -> None:
    if found.logs.fixed is not None:
        raise left.token.fault(
            f"{found.label} is a column, and this line has no parameter. If {found.label} is meant as a "
            "parameter, give it another name."
        )
    if any(each.label == found.label for each in earlier):
        raise left.token.fault(
            f"{found.label} has a law already, and would count twice. Keep one of the two."
        )
    if found.law not in {"bernoulli", "binomial"}:
        return
    if (chance := call.parts[-1]).kind == "call" and chance.token.text == "logit":
        raise chance.token.fault("logit turns a chance into log odds. For the way back, write sigmoid.")
    if found.law == "binomial" and (fixed := found.arguments[1].fixed) is not None and (fixed > 1).any():
        raise chance.token.fault("this chance is above 1. Write binomial(trials, p), in that order.")


def _free_signs(nodes: list[Node], priors: Mapping[str, Prior], unbounded: set[str]) -> Iterator[str]:
    def is_even(name: str) -> bool:
        prior = priors.get(name)
        if prior is None or prior.law not in SHIFTING_LAWS or name not in unbounded:
            return False
        return (centre := prior.arguments[-2].fixed) is not None and not centre.any()

    for product in (node for node in nodes if node.kind == "chain" and set(node.signs) == {"*"}):
        scales, effects = (
            [part.token.text for part in product.parts if part.kind == kind and is_even(part.token.text)]
            for kind in ("name", "index")
        )
        if scales and effects:
            yield (
                f"{scales[0]} and {effects[0]} can change sign together, so their means say nothing. Give "
                f"{scales[0]} a positive prior, such as half_normal."
            )


def cautions(
    lines: list[Line], compiler: Compiler, priors: Mapping[str, Prior], unbounded: set[str]
) -> list[str]:
    nodes = [node for top in roots(lines) for node in walk(top)]
    used, inputs = {node.token.text for node in nodes}, compiler.rows.inputs.values()
    found = list(dict.fromkeys(_free_signs(nodes, priors, unbounded)))
    if idle := [name for name in compiler.definitions if name not in used]:
        found.append(f"Nothing uses {', '.join(idle[::-1])}, and only parameters are reported.")
    # Within groups, dates start again now and then.
    disordered = [
        each
        for each in inputs
        if each.kind == "time" and (np.diff(each.values) < 0).sum() > len(each.values) / 3
    ]
    if disordered and any(each.kind == "lag" for each in inputs):
        found.append(f"lag takes the row above, but the rows are not in order of {disordered[0].label}.")
    return found
