"""The order of the lessons, from which the menus, the command's list and the tests are built."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from pmc_core.checks import as_choice
from pmc_core.lessons.kit.folder import load_lesson
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.settings import Settings


@dataclass(frozen=True)
class Entry:
    """A lesson's place in the course.

    With no `page` it has its own page, and `label` is its title in the menu. Otherwise `label` names its tab
    on that page. `short` puts it on the short route.
    """

    name: str
    label: str
    minutes: int
    page: str | None = None
    short: bool = False

    @property
    def path(self) -> str:
        return self.name if self.page is None else self.page


CHAPTERS = {
    "Basics": (
        Entry("integral", "Averages and areas", 5, short=True),
        Entry("importance", "Weights", 5, "importance", short=True),
        Entry("dimension", "Dimension", 3, "importance"),
        Entry("resampling", "Resampling", 3, "importance", short=True),
        Entry("metropolis", "Scale", 4, "mcmc"),
        Entry("adaptive", "Adapting", 5, "mcmc"),
        Entry("why-adapt", "Learning from the past", 4, short=True),
    ),
    "PMC": (
        Entry("by-hand", "One iteration by hand", 6, short=True),
        Entry("front", "Failure against success", 4, "", short=True),
        Entry("playground", "Whole run", 5, "playground"),
        Entry("slow-motion", "Slow motion", 3, "playground"),
        Entry("simplex", "Simplex", 4),
        Entry("em", "Why KL cannot rise", 5),
        Entry("error-bars", "Error bars", 4),
        Entry("contingency", "Contingency table", 4),
    ),
    "Refinements": (
        Entry("gibbs", "Traps", 4, "mcmc"),
        Entry("paradox", "The paradox", 4, "double"),
        Entry("modes", "Keeping modes", 4, "double"),
        Entry("variance", "Two optima", 5, "variance"),
        Entry("put", "Pricing a put", 4, "variance"),
    ),
    "Beyond": (
        Entry("amis", "One run", 4, "amis", short=True),
        Entry("amis-race", "Compared", 4, "amis"),
        Entry("amis-learning", "Does AMIS settle?", 5),
        Entry("mcmc-wins", "MCMC wins", 3, "mcmc"),
        Entry("filter-step", "One step", 6, "filter"),
        Entry("filter-record", "Whole record", 4, "filter"),
        Entry("sojourns", "Sojourns", 5, "jump"),
        Entry("jump-variances", "Variances", 4, "jump"),
        Entry("stationary", "Equilibrium", 4, "jump"),
        Entry("papers", "The papers, rerun", 5),
        Entry("tempering", "Tempering", 4),
        Entry("arena", "The arena", 6),
    ),
    "Your problem": (Entry("your-problem", "Model and data", 5),),
}
# The menu titles of pages with several lessons. Each opens on its first lesson, which released links rely
# on.
SHARED_PAGES = {
    "importance": "Importance sampling",
    "mcmc": "Why not MCMC?",
    "playground": "Playground",
    "double": "Double Rao-Blackwell",
    "variance": "Minimum variance",
    "amis": "AMIS and mixture PMC",
    "filter": "Particle filter",
    "jump": "Weights as time",
}
CONTENTS = "course"
ENTRIES = {entry.name: entry for entries in CHAPTERS.values() for entry in entries}
LESSONS = {
    name: load_lesson(name, entry.path, entry.label if entry.path in SHARED_PAGES else "")
    for name, entry in ENTRIES.items()
}
# A preset's name alone means the first lesson that has it, except where a release meant another.
_RELEASED_OWNERS = {"skewed": "paradox", "large": "paradox"}


def menus() -> dict[str, dict[str, str]]:
    """Return each chapter's page titles by path. A page is listed in its first lesson's chapter."""
    listed, found = set(), {chapter: dict[str, str]() for chapter in CHAPTERS}
    for chapter, entries in CHAPTERS.items():
        for entry in entries:
            if entry.path not in listed:
                found[chapter][entry.path] = SHARED_PAGES.get(entry.path, entry.label)
                listed.add(entry.path)
    return found


def neighbours(name: str) -> dict[str, str]:
    """Return the lessons that this one links to, keyed by the text that begins each link."""
    names = list(ENTRIES)
    earlier, later = names[: names.index(name)], names[names.index(name) + 1 :]
    found = {"Previous": earlier[-1:], "Next": later[:1]}
    route = [each for each in later if ENTRIES[each].short]
    if ENTRIES[name].short and not route:
        found["End of the short route. Now try a model of your own"] = later[-1:]
    elif ENTRIES[name].short and route[0] != later[0]:
        found["On the short route"] = route[:1]
    return {words: lessons[0] for words, lessons in found.items() if lessons}


def find_lesson(name: str, changing: Iterable[str] = ()) -> tuple[Lesson[Any, Any], Settings]:
    """Return a lesson and its settings, given "lesson", "lesson/preset" or a preset's name alone.

    `changing` names the settings that the caller will change, as for `Lesson.opening`.
    """
    first, _, preset = name.partition("/")
    if name not in LESSONS and (owners := [each for each in LESSONS if name in LESSONS[each].presets]):
        first, preset = _RELEASED_OWNERS.get(name, owners[0]), name
    lesson = LESSONS[as_choice(first[:60], "lesson", LESSONS)]
    return lesson, lesson.preset(preset) if preset else lesson.opening(changing)
