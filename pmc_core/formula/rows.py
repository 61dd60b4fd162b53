"""The rows of a table that a formula can use: those that have everything that it reads."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any
from unicodedata import normalize

import numpy as np

from pmc_core.arrays import IntArray
from pmc_core.errors import PmcError
from pmc_core.formula.inputs import READERS, Input, header_of, left_out, read_input
from pmc_core.formula.tree import Line, Node


def _spelling(node: Node) -> str:
    """The same for nodes that read the same input."""
    inside = ",".join(part.token.text for part in node.parts)
    return f"[{inside}]" if node.kind == "index" else f"{node.token.text}({inside})"


def _readers(node: Node, columns: Mapping[str, Any], defined: Collection[str]) -> Iterator[Node]:
    def is_column(part: Node) -> bool:
        return (
            part.kind == "name"
            and part.token.text not in defined
            and bool(header_of(part.token.text, columns))
        )

    if node.kind == "index":
        yield from [node] if is_column(node.parts[0]) else []
    elif is_column(node) or (node.kind == "call" and node.token.text in READERS):
        yield node
    else:
        for part in node.parts:
            yield from _readers(part, columns, defined)


class Rows:
    """`inputs` hold the kept rows only, and `kept` says which of the `total` those are, from 0."""

    def __init__(self, lines: list[Line], columns: Mapping[str, Any]) -> None:
        defined = {line.name.text for line in lines if line.name}
        nodes = [node for line in lines for node in (line.left, line.value) if node]
        self._read: dict[str, Input] = {}
        self.notes: list[str] = []
        total = 0
        for node in (found for top in nodes for found in _readers(top, columns, defined)):
            if _spelling(node) in self._read or (node.kind == "name" and self._is_scalar(node, columns)):
                continue
            found = self._read[_spelling(node)] = read_input(node, columns)
            if total not in {0, len(found.values)}:
                raise node.token.fault(
                    f"the column {found.label.strip('[]')} has {len(found.values)} rows, but those before it "
                    f"have {total}."
                )
            total = len(found.values)
        self.total, self.kept = total, self._complete(total)
        self._read = {spelling: self._narrowed(found) for spelling, found in self._read.items()}
        self.inputs = {found.label: found for found in self._read.values()}

    @staticmethod
    def _is_scalar(node: Node, columns: Mapping[str, Any]) -> bool:
        return np.ndim(columns[header_of(node.token.text, columns) or ""]) == 0

    def _complete(self, total: int) -> IntArray:
        gaps = {found.label.strip("[]"): np.isnan(found.values) for found in self._read.values()}
        lacking = np.any([np.zeros(total, dtype=bool), *gaps.values()], axis=0)
        labels = [label for label, gap in gaps.items() if gap.any()]
        if total and lacking.all():
            raise PmcError(f"No row is left: each of the {total:,} lacks {' or '.join(labels)}.")
        if labels:
            self.notes.append(left_out(np.flatnonzero(lacking).tolist(), total, labels))
        return np.flatnonzero(~lacking)

    def _narrowed(self, found: Input) -> Input:
        if found.kind != "group":
            return replace(found, values=found.values[self.kept])
        present, codes = np.unique(found.values[self.kept], return_inverse=True)
        levels = tuple(found.levels[int(code)] for code in present)
        looks = {level: normalize("NFKC", level).casefold().strip(". ") for level in levels}
        counts = Counter(looks.values())
        if twins := [level for level in levels if counts[looks[level]] > 1]:
            self.notes.append(f"{' and '.join(twins[:4])} count as different levels of {found.label[1:-1]}.")
        return replace(found, values=codes.astype(float), levels=levels)

    def __len__(self) -> int:
        return max(1, len(self.kept))

    def read_by(self, node: Node) -> Input | None:
        return self._read.get(_spelling(node))
