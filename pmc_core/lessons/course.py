"""The one order of the lessons. The menus, the command's list and the tests follow from it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pmc_core.checks import as_choice
from pmc_core.lessons.kit.folder import load_lesson
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.settings import Settings


@dataclass(frozen=True)
class Page:
    """`path` is its place in a link. `views` labels each of its lessons, unless there is only one."""

    path: str
    title: str
    views: Mapping[str, str]


CHAPTERS = {
    "Basics": (
        Page(
            "importance",
            "Importance sampling",
            {"importance": "Weights", "dimension": "Dimension", "resampling": "Resampling"},
        ),
        Page(
            "mcmc",
            "Why not MCMC?",
            {"metropolis": "Scale", "gibbs": "Traps", "adaptive": "Adapting", "mcmc-wins": "MCMC wins"},
        ),
        Page(
            "jump",
            "Weights as time",
            {"sojourns": "Sojourns", "jump-variances": "Variances", "stationary": "Equilibrium"},
        ),
    ),
    "PMC": (
        Page("", "Failure against success", {"front": ""}),
        Page("playground", "Playground", {"playground": "Whole run", "slow-motion": "Slow motion"}),
        Page("simplex", "Simplex", {"simplex": ""}),
        Page("double", "Double Rao-Blackwell", {"paradox": "The paradox", "modes": "Keeping modes"}),
        Page("variance", "Minimum variance", {"variance": "Two optima", "put": "Pricing a put"}),
        Page("error-bars", "Error bars", {"error-bars": ""}),
        Page("contingency", "Contingency table", {"contingency": ""}),
    ),
    "Beyond": (
        Page("amis", "AMIS and mixture PMC", {"amis": "One run", "amis-race": "Compared"}),
        Page("filter", "Particle filter", {"filter-step": "One step", "filter-record": "Whole record"}),
        Page("papers", "The papers, rerun", {"papers": ""}),
    ),
    "Your problem": (Page("your-problem", "Formula and data", {"your-problem": ""}),),
}
LESSONS = {
    name: load_lesson(name, page.path, view)
    for pages in CHAPTERS.values()
    for page in pages
    for name, view in page.views.items()
}
# A preset's name alone means the first lesson that has it, except where a release meant another.
_RELEASED_OWNERS = {"skewed": "paradox"}


def find_lesson(name: str, changing: Iterable[str] = ()) -> tuple[Lesson[Any, Any], Settings]:
    """From "lesson", "lesson/preset", or a preset alone. `changing` names the settings that will change."""
    first, _, preset = name.partition("/")
    if name not in LESSONS and (owners := [each for each in LESSONS if name in LESSONS[each].presets]):
        first, preset = _RELEASED_OWNERS.get(name, owners[0]), name
    lesson = LESSONS[as_choice(first[:60], "lesson", LESSONS)]
    return lesson, lesson.preset(preset) if preset else lesson.opening(changing)
