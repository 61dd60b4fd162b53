"""Find, before an expression is compiled, the rows in which it needs a value that is missing."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray
from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.functions import REDUCTIONS, known_function
from pmc_core.formula.inputs import Inputs
from pmc_core.formula.steps import apply
from pmc_core.formula.tree import Line, Node, fold

# The compiler refuses a model that goes deeper through its definitions or its priors.
_MAX_DEPTHS = {"definition": 10, "prior": 41}


@dataclass(frozen=True, eq=False)
class Requirements:
    """What an expression requires of the table's rows.

    `missing` maps each input that is read row by row to the rows where it is needed and missing. `effects`
    are the parameters indexed by a group. `reductions` are the outermost calls of sum, mean and sd, by their
    position in the text. `values` is set if the data alone decide the expression.
    """

    missing: Mapping[str, BoolArray] = field(default_factory=dict)
    effects: frozenset[str] = frozenset()
    reductions: Mapping[int, Node] = field(default_factory=dict)
    has_likelihood: bool = False
    values: FloatArray | None = None

    def incomplete_inputs(self) -> list[str]:
        return [label.strip("[]") for label, mask in self.missing.items() if mask.any()]

    def complete(self, total: int) -> BoolArray:
        """Return whether each row has all that is needed."""
        incomplete: BoolArray = np.any([np.zeros(total, dtype=bool), *self.missing.values()], axis=0)
        return ~incomplete


def union(parts: Iterable[Requirements]) -> Requirements:
    missing, reductions = dict[str, BoolArray](), dict[int, Node]()
    effects, has_likelihood = frozenset[str](), False
    for part in parts:
        missing |= {label: mask | missing.get(label, False) for label, mask in part.missing.items()}
        effects, has_likelihood = effects | part.effects, has_likelihood or part.has_likelihood
        reductions |= part.reductions
    return Requirements(missing, effects, reductions, has_likelihood)


def _only_on(rows: BoolArray, branch: Requirements) -> Requirements:
    missing = {label: mask & rows for label, mask in branch.missing.items()}
    return replace(branch, missing=missing, values=None)


def _computed(node: Node, function: str | None, parts: list[Requirements]) -> FloatArray | None:
    values = [part.values for part in parts if part.values is not None]
    if len(values) < len(parts) or (node.kind == "call" and function is None):
        return None
    with np.errstate(all="ignore"):
        if node.kind == "chain":
            return fold(node.operators, values, apply)
        return apply(function or {"power": "^"}.get(node.kind, node.kind), values)


class RequirementFinder:
    """Finds a node's requirements, including those of its definitions and of its effects' priors."""

    def __init__(self, lines: list[Line], inputs: Inputs) -> None:
        self._inputs = inputs
        self._definitions = {line.name.text: line.value for line in reversed(lines) if line.name}
        self._priors = {
            line.left.token.text: line.value.parts
            for line in lines
            if line.left and line.left.kind == "index"
        }
        self._found: dict[str, Requirements] = {}
        self._depths = dict.fromkeys(_MAX_DEPTHS, 0)
        for line in lines:
            if line.name:
                self._named(line.name.text)

    def _named(self, name: str) -> Requirements:
        """Return the requirements of a definition, or of the prior of a group's effect."""
        kind = "definition" if name in self._definitions else "prior"
        if name not in self._found and self._depths[kind] < _MAX_DEPTHS[kind]:
            self._found[name] = Requirements()  # This ends a cycle, which the compiler will report.
            self._depths[kind] += 1
            if name in self._definitions:
                self._found[name] = self.of(self._definitions[name])
            else:
                self._found[name] = union([self.of(part) for part in self._priors.get(name, ())])
            self._depths[kind] -= 1
        return self._found.get(name, Requirements())

    def zeroed_rows(self, node: Node, parts: list[Requirements] | None = None) -> BoolArray | None:
        """Return the rows in which a product lacks a value but has a factor of 0, or None if there are none.

        failed*log(t) is the textbook's way to write where(failed, log(t), 0).
        """
        if node.kind != "chain" or node.operators[0] not in "*/":
            return None
        parts, total = parts or [self.of(part) for part in node.parts], self._inputs.total
        zeros = [
            part.complete(total) & (part.values == 0)
            for operator, part in zip(("*", *node.operators), parts, strict=True)
            if operator == "*" and part.missing and part.values is not None
        ]
        rows: BoolArray = np.any(zeros, axis=0) & ~union(parts).complete(total)
        return rows if rows.any() else None

    def of(self, node: Node) -> Requirements:
        name, label = node.token.text, self._inputs.label_of(node)
        if label is not None:
            column = self._inputs.by_label[label].values
            if node.kind != "index":
                return Requirements({label: np.isnan(column)}, values=column)
            effects = frozenset() if name in self._definitions else frozenset([name])
            return union([Requirements({label: np.isnan(column)}, effects), self._named(name)])
        if node.kind == "number":
            return Requirements(values=np.array(float(name)))
        if node.kind in {"name", "index"}:
            if name in self._definitions:
                return self._named(name)
            return Requirements(values=self._inputs.constant(node.token) if node.kind == "name" else None)
        function = known_function(node)
        if function in REDUCTIONS:
            return Requirements(reductions={node.token.position: node})
        parts = [self.of(part) for part in node.parts]
        values = _computed(node, function, parts)
        if function == "where" and parts[0].values is not None:
            condition, then, otherwise = parts
            is_known, holds = condition.complete(self._inputs.total), np.not_equal(parts[0].values, 0)
            parts = [condition, _only_on(is_known & holds, then), _only_on(is_known & ~holds, otherwise)]
        if (zeroed := self.zeroed_rows(node, parts)) is not None:
            parts = [_only_on(~zeroed, part) for part in parts]
            values = None if values is None else np.where(zeroed, 0.0, values)
        whole = union(parts)
        is_likelihood = function in DISTRIBUTIONS and bool(parts[0].missing) and not parts[0].effects
        return replace(whole, has_likelihood=whole.has_likelihood or is_likelihood, values=values)
