"""Which rows of the table each likelihood, sum and mean of a formula uses."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any
from unicodedata import normalize

import numpy as np

from pmc_core.arrays import BoolArray, IntArray
from pmc_core.errors import PmcError
from pmc_core.formula.functions import known_function
from pmc_core.formula.inputs import Input, Inputs
from pmc_core.formula.laws import LAWS
from pmc_core.formula.needs import Needs, NeedsFinder, together
from pmc_core.formula.tokens import Token
from pmc_core.formula.tree import Line, Node, addends, roots, source_of, walk
from pmc_core.tables.columns import listed_rows


@dataclass(frozen=True, eq=False)
class _Reader:
    """A part of the formula that runs over rows. `places` are those of its tokens that ask for the rows.

    A reader that `is_whole` is a likelihood by itself. Any other may be one piece of a likelihood.
    """

    names: tuple[str, ...]
    places: tuple[int, ...]
    needs: Needs
    is_whole: bool = False


def _joined(readers: list[_Reader]) -> _Reader:
    names = tuple(dict.fromkeys(name for each in readers for name in each.names))
    places = tuple(place for each in readers for place in each.places)
    return _Reader(names, places, together(each.needs for each in readers))


def _with_pieces_joined(readers: list[_Reader]) -> list[_Reader]:
    """Give the pieces the same rows, with each likelihood that reads one of their columns.

    sum(y*log(m)) - sum(m) is one likelihood, and is wrong unless both sums lose the same rows.
    """
    if not (pieces := [each for each in readers if not each.is_whole]):
        return readers
    labels = _joined(pieces).needs.gaps.keys()
    linked = [each for each in readers if not each.is_whole or labels & each.needs.gaps.keys()]
    return [_joined(linked), *(each for each in readers if each not in linked)]


def _left_out(lacking: BoolArray, needs: Needs) -> str:
    rows, labels = np.flatnonzero(lacking).tolist(), [label for label, gap in needs.gaps.items() if gap.any()]
    return (
        f"{len(rows):,} of the {len(lacking):,} rows {'is' if len(rows) == 1 else 'are'} left out, for lack "
        f"of {' or '.join(label.strip('[]') for label in labels)}: {listed_rows(rows)}."
    )


def _look(level: str) -> str | Decimal:
    """Return what is left of a level without its case, its full stop or a number's spare zeros."""
    text = normalize("NFKC", level).casefold().strip(". ")
    return Decimal(text) if text.replace(".", "", 1).isdecimal() else text


def _lookalikes(group: Input) -> Iterator[str]:
    looks = {level: _look(level) for level in group.levels}
    counts = Counter(looks.values())
    if twins := [level for level in group.levels if counts[looks[level]] > 1]:
        yield f"{' and '.join(twins[:4])} count as different levels of {group.label[1:-1]}."


class Rows:
    """`kept` lists the rows, from 0 and out of `total`, that any part of the formula uses.

    `inputs` have those rows, with NaN in their gaps. No likelihood uses the `excluded` rows.
    """

    def __init__(self, lines: list[Line], columns: Mapping[str, Any], excluded: Collection[int] = ()) -> None:
        self.source = source = Inputs(lines, columns)
        self.total, self.notes = source.total, list(source.notes)
        self._finder = NeedsFinder(lines, source)
        nodes = [node for top in roots(lines) for node in walk(top)]
        self._indexed = {
            node.token.text: node for node in nodes[::-1] if node.kind == "index" and source.label_of(node)
        }
        self._uses: list[tuple[_Reader, BoolArray]] = []
        allowed = ~np.isin(np.arange(self.total), list(excluded))
        self._use(_with_pieces_joined([each for line in lines for each in self._readers(line)]), allowed)
        self._use_for_statistics(nodes)
        self._use(list(self._effects_without_data(lines)), np.ones(self.total, dtype=bool))
        masks = [mask for _, mask in self._uses] or [allowed]
        self.kept = np.flatnonzero(np.any(masks, axis=0))
        self._places = {
            place: np.flatnonzero(mask[self.kept]) for reader, mask in self._uses for place in reader.places
        }
        self.inputs = {label: each.on_rows(self.kept) for label, each in source.by_label.items()}
        self.notes[:0] = self._notes_on_gaps()
        self.notes += [note for each in self.inputs.values() for note in _lookalikes(each)]

    def __len__(self) -> int:
        return max(1, len(self.kept))

    def read_by(self, node: Node) -> Input | None:
        return self.inputs.get(self.source.label_of(node) or "")

    def places(self, token: Token) -> IntArray:
        """Return the indices into `kept` of the rows of a likelihood, sum, mean or sd, given its name."""
        return self._places.get(token.place, np.arange(len(self.kept)))

    def excused(self, product: Node) -> BoolArray | None:
        """Return whether, in each kept row, a factor of 0 makes up for a gap. None means in no row."""
        rows = self._finder.excused_rows(product)
        return None if rows is None else rows[self.kept]

    def index_of(self, effect: str) -> Node | None:
        """Return the first use of a name with a column as its index."""
        return self._indexed.get(effect)

    def group_of(self, effect: str) -> Input | None:
        """Return the effect's group, with only the levels of the rows in which the effect is used."""
        if (node := self.index_of(effect)) is None or (group := self.read_by(node)) is None:
            return None
        masks = [mask for reader, mask in self._uses if effect in reader.needs.effects]
        used = self._finder.of(node).complete(self.total) & (np.any(masks, axis=0) if masks else True)
        if not used[self.kept].any():
            raise node.token.fault(f"no row that the model uses has a level of {group.label[1:-1]}.")
        values = np.where(used[self.kept], group.values, np.nan)
        return replace(group, values=values).on_rows(np.arange(len(values)))

    def _reduction(self, call: Node) -> _Reader:
        needs = self._finder.of(call.parts[0])
        name = f"the {call.token.text} on line {call.token.line}"
        inner = call.parts[0]
        if needs.has_law_of_data and inner.kind == "call" and known_function(inner) in LAWS:
            name = source_of(inner.parts[0])
        return _Reader((name,), (call.token.place,), needs, needs.has_law_of_data)

    def _readers(self, line: Line) -> Iterator[_Reader]:
        """Yield the line's likelihood, or the sums that it adds to the log density."""
        if line.name:
            return
        if line.left:
            left = self._finder.of(line.left)
            needs = together([left, *map(self._finder.of, line.value.parts)])
            if left.gaps and not left.effects:
                yield _Reader((source_of(line.left),), (line.value.token.place,), needs, is_whole=True)
            elif left.reductions or left.values is not None:
                yield from map(self._reduction, needs.reductions.values())
            return
        for term in addends(line.value):
            is_law = term.kind == "call" and known_function(term) in LAWS
            if not (is_law and term.parts[0].kind == "name"):
                yield from map(self._reduction, self._finder.of(term).reductions.values())

    def _use(self, readers: list[_Reader], allowed: BoolArray) -> None:
        for reader in readers:
            if not reader.needs.gaps:
                continue
            first, *others = reader.needs.gaps
            lengths = self.source.lengths
            if odd := next((label for label in others if lengths[label] != lengths[first]), None):
                raise self.source.tokens[odd].fault(
                    f"the column {odd.strip('[]')} has {lengths[odd]} rows, but those before it have "
                    f"{lengths[first]}."
                )
            mask = reader.needs.complete(self.total) & allowed & (np.arange(self.total) < lengths[first])
            if not mask.any():
                labels = [label.strip("[]") for label, gap in reader.needs.gaps.items() if gap.any()]
                raise PmcError(
                    f"No row is left for {reader.names[0]}: each of the {lengths[first]:,} lacks "
                    f"{' or '.join(labels) or 'what the other model needs'}."
                )
            self._uses.append((reader, mask))

    def _use_for_statistics(self, nodes: list[Node]) -> None:
        """Give mean(x) the rows in which a likelihood reads x, so that x - mean(x) is centred there."""
        done = {place for reader, _ in self._uses for place in reader.places}
        calls = [node for node in nodes if node.kind == "call" and node.token.place not in done]
        likelihoods, unread = self._uses.copy(), []
        for call in (call for call in calls if call.token.place in self._finder.of(call).reductions):
            reader = self._reduction(call)
            if masks := [m for other, m in likelihoods if other.needs.gaps.keys() & reader.needs.gaps.keys()]:
                self._use([replace(reader, names=(source_of(call),))], np.any(masks, axis=0))
            else:
                unread.append(replace(reader, names=(source_of(call),)))
        self._use([_joined(unread)], np.ones(self.total, dtype=bool))

    def _effects_without_data(self, lines: list[Line]) -> Iterator[_Reader]:
        used = {effect for reader, _ in self._uses for effect in reader.needs.effects}
        for line in lines:
            if line.left and (needs := self._finder.of(line.left)).effects - used:
                yield _Reader((source_of(line.left),), (), needs)

    def _notes_on_gaps(self) -> list[str]:
        """Say which rows each reader lost. A mean is left unsaid if a likelihood lost its rows too."""
        losses: dict[str, list[_Reader]] = {}
        said: list[tuple[Collection[str], BoolArray]] = []
        count = 0
        for reader, _ in self._uses:
            labels = reader.needs.gaps.keys()
            lacking = ~reader.needs.complete(self.total)[: self.source.lengths[next(iter(labels))]]
            is_said = any(labels <= set(read) and not (lacking & ~lost).any() for read, lost in said)
            if reader.is_whole or not is_said:
                count += 1
                said.append((labels, lacking))
                if lacking.any():
                    losses.setdefault(_left_out(lacking, reader.needs), []).append(reader)
        notes = []
        for loss, readers in losses.items():
            names = " and ".join(_joined(readers).names[:6])
            notes.append(loss if len(readers) == count else f"For {names}, {loss}")
            if any(len(reader.places) > 1 for reader in readers):
                notes[-1] += " Sums that are not whole log densities share their rows, as parts of one."
        return notes
