"""Settings as the query of a link, and back."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.settings import Settings

# Streamlit's own parameters.
_FOREIGN = {"embed", "embed_options"}
# A link cannot hold a visitor's data. This tells whoever opens it that something is missing.
OWN_DATA = {"data": "own"}


def to_query(lesson: Lesson[Any, Any], settings: Settings) -> dict[str, str]:
    """Defaults are written too, so that a link keeps its meaning if one changes; idle ones are not."""
    specs, defaults = settings.specs(), lesson.settings().values()
    query = {
        name: specs[name].text(value)
        for name, value in settings.values().items()
        if specs[name].in_link and (settings.matters(name) or value != defaults[name])
    }
    if settings.uses_own_data():
        query |= OWN_DATA
    return ({"view": lesson.name} if lesson.view else {}) | query


def short_query(lesson: Lesson[Any, Any], settings: Settings) -> dict[str, str]:
    """Only what differs from the page's bare address."""
    first = next(other for other in LESSONS.values() if other.page == lesson.page)
    specs = settings.specs()
    defaults = {name: specs[name].text(value) for name, value in lesson.settings().values().items()}
    defaults["view"] = first.name
    return {name: text for name, text in to_query(lesson, settings).items() if text != defaults[name]}


def from_query(lesson: Lesson[Any, Any], query: Mapping[str, str]) -> tuple[Settings, list[str]]:
    """The settings, and a complaint for each value that had to be left at its default."""
    base: Settings = lesson.settings()
    complaints = []
    if "preset" in query:
        try:
            base = lesson.preset(query["preset"])
        except PmcError as error:
            complaints.append(str(error))
    ignored = {
        "view",
        "preset",
        *_FOREIGN,
        *(name for name, spec in base.specs().items() if not spec.in_link),
    }
    settings, more = base.salvaged({name: value for name, value in query.items() if name not in ignored})
    return settings, complaints + more


def address(lesson: Lesson[Any, Any], settings: Settings) -> str:
    """Relative to the app's root."""
    return f"{lesson.page}?{urlencode(to_query(lesson, settings))}"
