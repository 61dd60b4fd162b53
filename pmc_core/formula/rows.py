"""Decide which rows of the table each likelihood, sum and mean of a formula uses."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any
from unicodedata import normalize

import numpy as np

from pmc_core.arrays import BoolArray, IntArray
from pmc_core.errors import PmcError
from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.functions import REDUCTIONS, known_function
from pmc_core.formula.inputs import Input, Inputs
from pmc_core.formula.missing import RequirementFinder, Requirements, union
from pmc_core.formula.tokens import Token
from pmc_core.formula.tree import Line, Node, addends, all_nodes, source_of
from pmc_core.tables.columns import listed_rows


@dataclass(frozen=True, eq=False)
class _Reduction:
    """A part of the formula that runs over rows. `positions` locate its tokens in the text.

    One that `is_whole` is a likelihood by itself. Any other may be one piece of a likelihood.
    """

    names: tuple[str, ...]
    positions: tuple[int, ...]
    required: Requirements
    is_whole: bool = False


def _merged(reductions: list[_Reduction]) -> _Reduction:
    names = tuple(dict.fromkeys(name for each in reductions for name in each.names))
    positions = tuple(position for each in reductions for position in each.positions)
    return _Reduction(names, positions, union(each.required for each in reductions))


def _with_pieces_merged(reductions: list[_Reduction]) -> list[_Reduction]:
    """Give the pieces the same rows, with each likelihood that reads one of their columns.

    sum(y*log(m)) - sum(m) is one likelihood, and is wrong unless both sums lose the same rows.
    """
    if not (pieces := [each for each in reductions if not each.is_whole]):
        return reductions
    labels = _merged(pieces).required.missing.keys()
    linked = [each for each in reductions if not each.is_whole or labels & each.required.missing.keys()]
    return [_merged(linked), *(each for each in reductions if each not in linked)]


def _dropped_rows_note(dropped: BoolArray, required: Requirements) -> str:
    rows = np.flatnonzero(dropped).tolist()
    return (
        f"{len(rows):,} of the {len(dropped):,} rows {'is' if len(rows) == 1 else 'are'} left out, for lack "
        f"of {' or '.join(required.incomplete_inputs())}: {listed_rows(rows)}."
    )


def _normalised_level(level: str) -> str | Decimal:
    """Return a level without its case, its full stop or a number's redundant zeros."""
    text = normalize("NFKC", level).casefold().strip(". ")
    return Decimal(text) if text.replace(".", "", 1).isdecimal() else text


def _similar_level_notes(group: Input) -> Iterator[str]:
    normalised = {level: _normalised_level(level) for level in group.levels}
    counts = Counter(normalised.values())
    if similar := [level for level in group.levels if counts[normalised[level]] > 1]:
        yield f"{' and '.join(similar[:4])} count as different levels of {group.label[1:-1]}."


class Rows:
    """The rows that a formula uses, after dropping those with missing values.

    `kept` lists the rows, from 0 and out of `total`, that any part of the formula uses. `inputs` have those
    rows, with NaN for missing values. No likelihood uses the `excluded` rows.
    """

    def __init__(self, lines: list[Line], columns: Mapping[str, Any], excluded: Collection[int] = ()) -> None:
        self.source = source = Inputs(lines, columns)
        self.total, self.notes = source.total, list(source.notes)
        self._finder = RequirementFinder(lines, source)
        nodes = all_nodes(lines)
        self._indexed = {
            node.token.text: node for node in nodes[::-1] if node.kind == "index" and source.label_of(node)
        }
        self._assigned: list[tuple[_Reduction, BoolArray]] = []
        allowed = ~np.isin(np.arange(self.total), list(excluded))
        reductions = [each for line in lines for each in self._reductions(line)]
        self._assign_rows(_with_pieces_merged(reductions), allowed)
        self._assign_statistics(nodes)
        self._assign_rows(list(self._effects_without_data(lines)), np.ones(self.total, dtype=bool))
        masks = [mask for _, mask in self._assigned] or [allowed]
        self.kept = np.flatnonzero(np.any(masks, axis=0))
        self._indices = {
            position: np.flatnonzero(mask[self.kept])
            for reduction, mask in self._assigned
            for position in reduction.positions
        }
        self.inputs = {label: each.on_rows(self.kept) for label, each in source.by_label.items()}
        self.notes[:0] = self._notes_on_missing()
        self.notes += [note for each in self.inputs.values() for note in _similar_level_notes(each)]

    def __len__(self) -> int:
        return max(1, len(self.kept))

    def read_by(self, node: Node) -> Input | None:
        return self.inputs.get(self.source.label_of(node) or "")

    def indices(self, token: Token) -> IntArray:
        """Return the indices into `kept` of the rows of a likelihood, sum, mean or sd, given its name."""
        return self._indices.get(token.position, np.arange(len(self.kept)))

    def zeroed(self, product: Node) -> BoolArray | None:
        """Return a mask of the kept rows in which a factor of 0 cancels a missing value, or None."""
        rows = self._finder.zeroed_rows(product)
        return None if rows is None else rows[self.kept]

    def index_of(self, effect: str) -> Node | None:
        """Return the first use of a name with a column as its index."""
        return self._indexed.get(effect)

    def group_of(self, effect: str) -> Input | None:
        """Return the effect's group, with only the levels of the rows in which the effect is used."""
        if (node := self.index_of(effect)) is None or (group := self.read_by(node)) is None:
            return None
        masks = [mask for reduction, mask in self._assigned if effect in reduction.required.effects]
        used = self._finder.of(node).complete(self.total) & (np.any(masks, axis=0) if masks else True)
        if not used[self.kept].any():
            raise node.token.error(f"no row that the model uses has a level of {group.label[1:-1]}.")
        values = np.where(used[self.kept], group.values, np.nan)
        return replace(group, values=values).on_rows(np.arange(len(values)))

    def _reduction(self, call: Node) -> _Reduction:
        required = self._finder.of(call.parts[0])
        name = f"the {call.token.text} on line {call.token.line}"
        inner = call.parts[0]
        if required.has_likelihood and known_function(inner) in DISTRIBUTIONS:
            name = source_of(inner.parts[0])
        return _Reduction((name,), (call.token.position,), required, required.has_likelihood)

    def _reductions(self, line: Line) -> Iterator[_Reduction]:
        """Yield the line's likelihood, or the sums that it adds to the log density."""
        if line.name:
            return
        if line.left:
            left = self._finder.of(line.left)
            required = union([left, *map(self._finder.of, line.value.parts)])
            if left.missing and not left.effects:
                position = line.value.token.position
                yield _Reduction((source_of(line.left),), (position,), required, is_whole=True)
            elif left.reductions or left.values is not None:
                yield from map(self._reduction, required.reductions.values())
            return
        for term in addends(line.value):
            if not (known_function(term) in DISTRIBUTIONS and term.parts[0].kind == "name"):
                yield from map(self._reduction, self._finder.of(term).reductions.values())

    def _assign_rows(self, reductions: list[_Reduction], allowed: BoolArray) -> None:
        for reduction in reductions:
            if not reduction.required.missing:
                continue
            first, *others = reduction.required.missing
            lengths = self.source.lengths
            if other := next((label for label in others if lengths[label] != lengths[first]), None):
                raise self.source.tokens[other].error(
                    f"the column {other.strip('[]')} has {lengths[other]} rows, but those before it have "
                    f"{lengths[first]}."
                )
            is_present = np.arange(self.total) < lengths[first]
            mask = reduction.required.complete(self.total) & allowed & is_present
            if not mask.any():
                labels = reduction.required.incomplete_inputs()
                raise PmcError(
                    f"No row is left for {reduction.names[0]}: each of the {lengths[first]:,} lacks "
                    f"{' or '.join(labels) or 'what the other model needs'}."
                )
            self._assigned.append((reduction, mask))

    def _assign_statistics(self, nodes: list[Node]) -> None:
        """Give mean(x) the rows in which a likelihood reads x, so that x - mean(x) is centred there."""
        done = {position for reduction, _ in self._assigned for position in reduction.positions}
        likelihoods, unread = self._assigned.copy(), []
        for call in nodes:
            if known_function(call) not in REDUCTIONS or call.token.position in done:
                continue
            reduction = replace(self._reduction(call), names=(source_of(call),))
            labels = reduction.required.missing.keys()
            if masks := [mask for other, mask in likelihoods if other.required.missing.keys() & labels]:
                self._assign_rows([reduction], np.any(masks, axis=0))
            else:
                unread.append(reduction)
        self._assign_rows([_merged(unread)], np.ones(self.total, dtype=bool))

    def _effects_without_data(self, lines: list[Line]) -> Iterator[_Reduction]:
        used = {effect for reduction, _ in self._assigned for effect in reduction.required.effects}
        for line in lines:
            if line.left and (required := self._finder.of(line.left)).effects - used:
                yield _Reduction((source_of(line.left),), (), required)

    def _notes_on_missing(self) -> list[str]:
        """Return notes on the dropped rows. A mean gets none if a likelihood dropped the same rows."""
        losses: dict[str, list[_Reduction]] = {}
        reported: list[tuple[Collection[str], BoolArray]] = []
        count = 0
        for reduction, _ in self._assigned:
            labels = reduction.required.missing.keys()
            dropped = ~reduction.required.complete(self.total)[: self.source.lengths[next(iter(labels))]]
            is_reported = any(labels <= set(read) and not (dropped & ~lost).any() for read, lost in reported)
            if reduction.is_whole or not is_reported:
                count += 1
                reported.append((labels, dropped))
                if dropped.any():
                    losses.setdefault(_dropped_rows_note(dropped, reduction.required), []).append(reduction)
        notes = []
        for loss, reductions in losses.items():
            names = " and ".join(_merged(reductions).names[:6])
            notes.append(loss if len(reductions) == count else f"For {names}, {loss}")
            if any(len(reduction.positions) > 1 for reduction in reductions):
                notes[-1] += " Sums that are not whole log densities share their rows, as parts of one."
        return notes
