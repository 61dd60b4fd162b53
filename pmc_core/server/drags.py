"""A released handle, as the player reports it, and the settings that follow from it."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.settings import Settings

_MAX_DRAGS = 40


class Drag(NamedTuple):
    """The id grows with each release. web/data/types.js has the same fields."""

    id: float
    setting: str
    part: str
    values: list[float]


def parse_drags(sent: object) -> list[Drag]:
    """Return the well-formed drags among those that a browser sent, in order."""
    found = []
    for drag in sent[:_MAX_DRAGS] if isinstance(sent, list) else []:
        match drag:
            case {"id": int() | float(), "setting": str(), "part": str(), "values": [_, *_] as values}:
                if all(isinstance(value, int | float) for value in values):
                    found.append(Drag(*(drag[field] for field in Drag._fields)))
    return sorted(found, key=lambda drag: drag.id)


def changes_of(drag: Drag, lesson: Lesson[Any, Any], settings: Settings) -> dict[str, Any]:
    return dict(lesson.charts.on_drag(settings, drag.setting, drag.part, drag.values))


def after_drags(drags: Iterable[Drag], lesson: Lesson[Any, Any], settings: Settings) -> Settings:
    for drag in drags:
        settings = settings.changed(changes_of(drag, lesson, settings))
    return settings
