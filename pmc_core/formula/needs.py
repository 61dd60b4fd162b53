"""What an expression needs from each row of the table, worked out before it is compiled."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray
from pmc_core.formula.functions import OVER_ROWS, known_function
from pmc_core.formula.inputs import Inputs
from pmc_core.formula.laws import LAWS
from pmc_core.formula.operations import apply
from pmc_core.formula.tree import Line, Node, folded

# The compiler refuses a model that goes deeper through its definitions or its priors.
_DEEPEST_DEFINITION, _DEEPEST_PRIOR = 10, 41


@dataclass(frozen=True, eq=False)
class Needs:
    """`gaps` has each input that is read row by row, with the rows where it is needed and missing.

    `effects` are the parameters that go by a group. `reductions` are the outermost calls of sum, mean and
    sd, by their place in the text. `values` is set if the data alone decide the expression.
    """

    gaps: Mapping[str, BoolArray] = field(default_factory=dict)
    effects: frozenset[str] = frozenset()
    reductions: Mapping[int, Node] = field(default_factory=dict)
    has_law_of_data: bool = False
    values: FloatArray | None = None

    def complete(self, total: int) -> BoolArray:
        """Return whether each row has all that is needed."""
        lacking: BoolArray = np.any([np.zeros(total, dtype=bool), *self.gaps.values()], axis=0)
        return ~lacking


def together(parts: Iterable[Needs]) -> Needs:
    gaps, effects, reductions, has_law = dict[str, BoolArray](), frozenset[str](), dict[int, Node](), False
    for part in parts:
        gaps |= {label: gap | gaps.get(label, False) for label, gap in part.gaps.items()}
        effects, has_law = effects | part.effects, has_law or part.has_law_of_data
        reductions |= part.reductions
    return Needs(gaps, effects, reductions, has_law)


def _only_on(rows: BoolArray, branch: Needs) -> Needs:
    gaps = {label: gap & rows for label, gap in branch.gaps.items()}
    return Needs(gaps, branch.effects, branch.reductions, branch.has_law_of_data)


def _computed(node: Node, function: str | None, parts: list[Needs]) -> FloatArray | None:
    values = [part.values for part in parts if part.values is not None]
    if len(values) < len(parts) or (node.kind == "call" and function is None):
        return None
    with np.errstate(all="ignore"):
        if node.kind == "chain":
            return folded(node.signs, values, apply)
        return apply(function or {"power": "^"}.get(node.kind, node.kind), values)


class NeedsFinder:
    """It follows definitions, and takes a group's effect to need whatever that effect's prior reads."""

    def __init__(self, lines: list[Line], inputs: Inputs) -> None:
        self._inputs = inputs
        self._definitions = {line.name.text: line.value for line in reversed(lines) if line.name}
        self._priors = {
            line.left.token.text: line.value.parts
            for line in lines
            if line.left and line.left.kind == "index"
        }
        self._found: dict[str, Needs] = {}
        self._depths = {"definition": 0, "prior": 0}
        for line in lines:
            if line.name:
                self._named(line.name.text)

    def _named(self, name: str) -> Needs:
        """Return the needs of a definition, or of the prior of a group's effect."""
        kind, most = (
            ("definition", _DEEPEST_DEFINITION) if name in self._definitions else ("prior", _DEEPEST_PRIOR)
        )
        if name not in self._found and self._depths[kind] < most:
            self._found[name] = Needs()  # This ends a circle, which the compiler will report.
            self._depths[kind] += 1
            if name in self._definitions:
                self._found[name] = self.of(self._definitions[name])
            else:
                self._found[name] = together([self.of(part) for part in self._priors.get(name, ())])
            self._depths[kind] -= 1
        return self._found.get(name, Needs())

    def excused_rows(self, node: Node, parts: list[Needs] | None = None) -> BoolArray | None:
        """Return the rows in which a product has a gap, but is 0 whatever is missing. None means no row.

        failed*log(t) is the textbook's way to write where(failed, log(t), 0).
        """
        if node.kind != "chain" or node.signs[0] not in "*/":
            return None
        parts, total = parts or [self.of(part) for part in node.parts], self._inputs.total
        zeros = [
            part.complete(total) & (part.values == 0)
            for sign, part in zip(("*", *node.signs), parts, strict=True)
            if sign == "*" and part.gaps and part.values is not None
        ]
        rows: BoolArray = np.any(zeros, axis=0) & ~together(parts).complete(total)
        return rows if rows.any() else None

    def of(self, node: Node) -> Needs:
        name, label = node.token.text, self._inputs.label_of(node)
        if label is not None:
            column = self._inputs.by_label[label].values
            if node.kind != "index":
                return Needs({label: np.isnan(column)}, values=column)
            effects = frozenset() if name in self._definitions else frozenset([name])
            return together([Needs({label: np.isnan(column)}, effects), self._named(name)])
        if node.kind == "number":
            return Needs(values=np.array(float(name)))
        if node.kind in {"name", "index"}:
            if name in self._definitions:
                return self._named(name)
            return Needs(values=self._inputs.constant(node.token) if node.kind == "name" else None)
        function = known_function(node) if node.kind == "call" else None
        if function in OVER_ROWS:
            return Needs(reductions={node.token.place: node})
        parts = [self.of(part) for part in node.parts]
        values = _computed(node, function, parts)
        if function == "where" and parts[0].values is not None:
            condition, then, otherwise = parts
            is_known, holds = condition.complete(self._inputs.total), np.not_equal(parts[0].values, 0)
            parts = [condition, _only_on(is_known & holds, then), _only_on(is_known & ~holds, otherwise)]
        if (excused := self.excused_rows(node, parts)) is not None:
            parts = [_only_on(~excused, part) for part in parts]
            values = None if values is None else np.where(excused, 0.0, values)
        whole = together(parts)
        is_law_of_data = function in LAWS and bool(parts[0].gaps) and not parts[0].effects
        return Needs(
            whole.gaps, whole.effects, whole.reductions, whole.has_law_of_data or is_law_of_data, values
        )
