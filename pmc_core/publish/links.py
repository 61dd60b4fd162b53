"""Settings as the query of a link, and back."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.settings import Flag, Integer, Settings

# How a run is shown, and then Streamlit's own parameters. None of them is a setting.
SHOWING = ("frame", "present", "predict")
_FOREIGN = {*SHOWING, "embed", "embed_options"}
# A link cannot hold a visitor's data. This tells whoever opens it that something is missing.
OWN_DATA = {"data": "own"}
# The value of `predict` that asks only a visitor who has not yet answered. `true` asks everyone.
ONCE = "once"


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
    """The least that tells these settings from the page's bare address."""
    first = next(other for other in LESSONS.values() if other.page == lesson.page)
    specs, whole = settings.specs(), to_query(lesson, settings)

    def beyond(base: Settings) -> dict[str, str]:
        usual = {name: specs[name].text(value) for name, value in base.values().items()} | {
            "view": first.name
        }
        return {name: text for name, text in whole.items() if text != usual[name]}

    if not _setting_names(query := beyond(lesson.opening())) - {"seed"}:
        return query
    if _setting_names(query := beyond(lesson.settings())) - {"seed"}:
        return query
    return query | {
        "preset": next(name for name in lesson.presets if lesson.preset(name) == lesson.settings())
    }


def _setting_names(query: Mapping[str, str]) -> set[str]:
    return set(query) - {"view", "preset", *_FOREIGN}


def from_query(lesson: Lesson[Any, Any], query: Mapping[str, str]) -> tuple[Settings, list[str]]:
    """The settings, and a complaint for each value that had to be left at its default."""
    names, complaints = _setting_names(query), []
    base: Settings = lesson.opening(names)
    if "preset" in query:
        try:
            base = lesson.preset(query["preset"])
        except PmcError as error:
            complaints.append(str(error))
    names -= {name for name, spec in base.specs().items() if not spec.in_link}
    settings, more = base.changed_where_valid({name: value for name, value in query.items() if name in names})
    return settings, complaints + more


def showing(query: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """The frame and the modes that a link asks for, and a complaint for each that makes no sense."""
    found: dict[str, Any] = {}
    complaints = []
    for name, spec in zip(
        SHOWING, (Integer("frame", "", 0, 1_000_000), Flag("present", ""), Flag("predict", "")), strict=True
    ):
        try:
            if name in query:
                found[name] = ONCE if (name, query[name]) == ("predict", ONCE) else spec.clean(query[name])
        except PmcError as error:
            complaints.append(str(error))
    return found, complaints


def course_query(name: str) -> dict[str, str]:
    """For a step along the course, which asks for a prediction first."""
    return {"view": name, "predict": ONCE}


def is_course_step(lesson: Lesson[Any, Any], query: Mapping[str, str]) -> bool:
    """Return whether a link asks only for this lesson and its prediction, and so keeps any settings."""
    return any(query == course_query(lesson.name) | {"predict": value} for value in (ONCE, "true"))


def address(lesson: Lesson[Any, Any], settings: Settings) -> str:
    """Relative to the app's root."""
    return f"{lesson.page}?{urlencode(to_query(lesson, settings))}"
