"""Snapshots of a visitor's input, and the undo and redo stacks that hold them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pmc_core.lessons.kit.settings import Settings, Text

MAX_STEPS, MAX_TABLE_BYTES = 100, 50_000_000


@dataclass(frozen=True)
class TableFile:
    """A file as it was uploaded, with the visitor's choices of how to read it."""

    name: str
    content: bytes
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    decimal: str = ""


@dataclass(frozen=True)
class Upload:
    """A visitor's table. The session keeps it even while the settings do not use it."""

    name: str
    table: str
    notes: Sequence[str] = ()
    file: TableFile | None = None


@dataclass(frozen=True)
class Snapshot:
    """All that a visitor has entered for a lesson at one moment."""

    settings: Settings
    # Entries that were not accepted, each with the reason. They stay in their widgets to be corrected.
    refused: Mapping[str, tuple[Any, str]] = field(default_factory=dict)
    upload: Upload | None = None
    # The settings came from a run on someone's own data, which this session does not have.
    lacks_data: bool = False
    # Settings that depend on another setting, which has changed since the last successful run.
    unchecked: frozenset[str] = field(default=frozenset(), compare=False)
    # What the app changed beyond what the visitor asked for. The page shows it until the next change.
    notice: str = field(default="", compare=False)

    def texts(self) -> tuple[object, ...]:
        """Return the parts that would take work to enter again."""
        specs = self.settings.specs()
        typed = [value for name, value in self.settings.values().items() if isinstance(specs[name], Text)]
        return (*typed, self.refused, self.upload)


class History:
    """Undo and redo stacks. A change after an Undo keeps the undone steps, so no state is lost."""

    def __init__(self) -> None:
        self.past: list[Snapshot] = []
        self.future: list[Snapshot] = []

    def record(self, before: Snapshot) -> None:
        self.past += [*self.future, before]
        self.future = []
        while len(self.past) > MAX_STEPS:
            del self.past[self._index_to_evict()]
        while len(self.past) > 1 and self._table_bytes() > MAX_TABLE_BYTES:
            del self.past[next(index for index, step in enumerate(self.past) if step.upload)]

    def undo(self, current: Snapshot) -> Snapshot:
        return _step(current, self.past, self.future)

    def redo(self, current: Snapshot) -> Snapshot:
        return _step(current, self.future, self.past)

    def _index_to_evict(self) -> int:
        """Return the oldest step whose texts a later one repeats, so that drags evict no typed model."""
        texts = [step.texts() for step in self.past]
        return next((index for index, each in enumerate(texts) if each in texts[index + 1 :]), 0)

    def _table_bytes(self) -> int:
        uploads = {id(step.upload): step.upload for step in self.past if step.upload}.values()
        return sum(len(each.table) + (len(each.file.content) if each.file else 0) for each in uploads)


def _step(current: Snapshot, source: list[Snapshot], target: list[Snapshot]) -> Snapshot:
    if not source:  # a second click can arrive before the button is disabled
        return current
    target.append(current)
    return source.pop()
