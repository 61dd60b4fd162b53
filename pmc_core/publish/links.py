"""Convert settings to and from the query string of a link."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.settings import Flag, Integer, Settings

# Query parameters that say how a run is shown. These, and Streamlit's own, are not settings.
DISPLAY_OPTIONS = ("frame", "present", "predict")
_NOT_SETTINGS = {*DISPLAY_OPTIONS, "embed", "embed_options"}
# A link cannot hold a visitor's data. This tells whoever opens it that something is missing.
OWN_DATA = {"data": "own"}
# The value of `predict` that asks only a visitor who has not yet answered. `true` asks everyone.
ONCE = "once"


def to_query(lesson: Lesson[Any, Any], settings: Settings) -> dict[str, str]:
    """Return the full query for these settings.

    Defaults are included, so that a link keeps its meaning if one changes, unless they have no effect.
    """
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
    """Return the shortest query that `from_query` reads as these settings."""
    first = next(other for other in LESSONS.values() if other.page == lesson.page)
    specs, full = settings.specs(), to_query(lesson, settings)

    def differences_from(base: Settings) -> dict[str, str]:
        usual = {name: specs[name].text(value) for name, value in base.values().items()}
        usual["view"] = first.name
        return {name: text for name, text in full.items() if text != usual[name]}

    if not _setting_names(query := differences_from(lesson.opening())) - {"seed"}:
        return query
    if _setting_names(query := differences_from(lesson.settings())) - {"seed"}:
        return query
    preset = next(name for name in lesson.presets if lesson.preset(name) == lesson.settings())
    return query | {"preset": preset}


def _setting_names(query: Mapping[str, str]) -> set[str]:
    return set(query) - {"view", "preset", *_NOT_SETTINGS}


def from_query(lesson: Lesson[Any, Any], query: Mapping[str, str]) -> tuple[Settings, list[str]]:
    """Return the settings, and a message for each invalid value, which is left at its default."""
    names, problems = _setting_names(query), []
    base: Settings = lesson.opening(names)
    if "preset" in query:
        try:
            base = lesson.preset(query["preset"])
        except PmcError as error:
            problems.append(str(error))
    names -= {name for name, spec in base.specs().items() if not spec.in_link}
    settings, more = base.changed_where_valid({name: value for name, value in query.items() if name in names})
    return settings, problems + more


def display_options(query: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """Return the frame and the modes that a link asks for, and a message for each invalid one."""
    found: dict[str, Any] = {}
    problems = []
    specs = (Integer("frame", "", 0, 1_000_000), Flag("present", ""), Flag("predict", ""))
    for name, spec in zip(DISPLAY_OPTIONS, specs, strict=True):
        try:
            if name in query:
                found[name] = ONCE if (name, query[name]) == ("predict", ONCE) else spec.clean(query[name])
        except PmcError as error:
            problems.append(str(error))
    return found, problems


def course_query(name: str) -> dict[str, str]:
    """Return the query for a step along the course, which asks for a prediction first."""
    return {"view": name, "predict": ONCE}


def is_course_step(lesson: Lesson[Any, Any], query: Mapping[str, str]) -> bool:
    """Return whether a link asks only for this lesson and its prediction, and so keeps any settings."""
    return any(query == course_query(lesson.name) | {"predict": value} for value in (ONCE, "true"))


def address(lesson: Lesson[Any, Any], settings: Settings) -> str:
    """Return the link to these settings, relative to the app's root."""
    return f"{lesson.page}?{urlencode(to_query(lesson, settings))}"
