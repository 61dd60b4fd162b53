"""The one order of the lessons. The menus, the command's list and the tests follow from it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from pmc_core.checks import as_choice
from pmc_core.lessons.kit.folder import load_lesson
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.settings import Settings


@dataclass(frozen=True)
class Stop:
    """A lesson's place. With no `page` it has its own, and `label` is in the menu; otherwise it is on a tab.

    short: it is on the short route.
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
        Stop("integral", "Averages and areas", 5, short=True),
        Stop("importance", "Weights", 5, "importance", short=True),
        Stop("dimension", "Dimension", 3, "importance"),
        Stop("resampling", "Resampling", 3, "importance", short=True),
        Stop("metropolis", "Scale", 4, "mcmc"),
        Stop("adaptive", "Adapting", 5, "mcmc"),
        Stop("why-adapt", "Learning from the past", 4, short=True),
    ),
    "PMC": (
        Stop("by-hand", "One iteration by hand", 6, short=True),
        Stop("front", "Failure against success", 4, "", short=True),
        Stop("playground", "Whole run", 5, "playground"),
        Stop("slow-motion", "Slow motion", 3, "playground"),
        Stop("simplex", "Simplex", 4),
        Stop("em", "Why KL cannot rise", 5),
        Stop("error-bars", "Error bars", 4),
        Stop("contingency", "Contingency table", 4),
    ),
    "Refinements": (
        Stop("gibbs", "Traps", 4, "mcmc"),
        Stop("paradox", "The paradox", 4, "double"),
        Stop("modes", "Keeping modes", 4, "double"),
        Stop("variance", "Two optima", 5, "variance"),
        Stop("put", "Pricing a put", 4, "variance"),
    ),
    "Beyond": (
        Stop("amis", "One run", 4, "amis", short=True),
        Stop("amis-race", "Compared", 4, "amis"),
        Stop("amis-learning", "Does AMIS settle?", 5),
        Stop("mcmc-wins", "MCMC wins", 3, "mcmc"),
        Stop("filter-step", "One step", 6, "filter"),
        Stop("filter-record", "Whole record", 4, "filter"),
        Stop("sojourns", "Sojourns", 5, "jump"),
        Stop("jump-variances", "Variances", 4, "jump"),
        Stop("stationary", "Equilibrium", 4, "jump"),
        Stop("papers", "The papers, rerun", 5),
        Stop("tempering", "Tempering", 4),
        Stop("arena", "The arena", 6),
    ),
    "Your problem": (Stop("your-problem", "Model and data", 5),),
}
# In the menus. Each opens on its first lesson, which a release's links rely on.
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
STOPS = {stop.name: stop for stops in CHAPTERS.values() for stop in stops}
LESSONS = {
    name: load_lesson(name, stop.path, stop.label if stop.path in SHARED_PAGES else "")
    for name, stop in STOPS.items()
}
# A preset's name alone means the first lesson that has it, except where a release meant another.
_RELEASED_OWNERS = {"skewed": "paradox", "large": "paradox"}


def menus() -> dict[str, dict[str, str]]:
    """Each chapter's pages as titles by path. A page is listed where its first lesson is."""
    listed, found = set(), {chapter: dict[str, str]() for chapter in CHAPTERS}
    for chapter, stops in CHAPTERS.items():
        for stop in stops:
            if stop.path not in listed:
                found[chapter][stop.path] = SHARED_PAGES.get(stop.path, stop.label)
                listed.add(stop.path)
    return found


def neighbours(name: str) -> dict[str, str]:
    """The lessons that this one links to, by the words that begin each link."""
    names = list(STOPS)
    earlier, later = names[: names.index(name)], names[names.index(name) + 1 :]
    found = {"Previous": earlier[-1:], "Next": later[:1]}
    route = [each for each in later if STOPS[each].short]
    if STOPS[name].short and not route:
        found["End of the short route. Now try a model of your own"] = later[-1:]
    elif STOPS[name].short and route[0] != later[0]:
        found["On the short route"] = route[:1]
    return {words: lessons[0] for words, lessons in found.items() if lessons}


def find_lesson(name: str, changing: Iterable[str] = ()) -> tuple[Lesson[Any, Any], Settings]:
    """From "lesson", "lesson/preset", or a preset alone. `changing` names the settings that will change."""
    first, _, preset = name.partition("/")
    if name not in LESSONS and (owners := [each for each in LESSONS if name in LESSONS[each].presets]):
        first, preset = _RELEASED_OWNERS.get(name, owners[0]), name
    lesson = LESSONS[as_choice(first[:60], "lesson", LESSONS)]
    return lesson, lesson.preset(preset) if preset else lesson.opening(changing)
