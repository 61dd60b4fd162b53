"""A lesson joins an experiment to its charts and its words. A report is one run of it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

from pmc_core.checks import as_choice
from pmc_core.lessons.kit.outcome import Outcome, Progress, silent
from pmc_core.lessons.kit.settings import Preset, Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.kit.words import Words
from pmc_core.text import numbers_text
from pmc_core.viz.board import Board
from pmc_core.viz.payload import payload
from pmc_core.weights.sample import WeightedSample

S = TypeVar("S", bound=Settings)
O = TypeVar("O", bound=Outcome)  # noqa: E741


def _as_dragged(settings: Settings, setting: str, part: str, values: Sequence[float]) -> dict[str, Any]:
    return {setting: values[0] if len(values) == 1 else numbers_text(values)}


@dataclass(frozen=True, eq=False, kw_only=True)
class Lesson(Words, Generic[S, O]):
    """`page` is its path in the app, and `view` its label there. `controls` are the settings not folded."""

    name: str
    page: str
    view: str
    settings: type[S]
    controls: Sequence[str]
    presets: Mapping[str, Preset]
    run: Callable[[S, Progress], O]
    draw: Callable[[O], Board]
    # Values of the settings that are its point, for a static site to run ahead from the opening run.
    ahead: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    # Settings that this lesson has only because it shares them with another.
    unused: Sequence[str] = ()
    # LaTeX for what the visitor typed, and Python in the library's own terms, where there is any.
    typeset: Callable[[S], str] = lambda settings: ""
    script: Callable[[S], str] = lambda settings: ""
    # The changes that a click at (x, y) asks for.
    clicked: Callable[[S, float, float], Mapping[str, Any]] = lambda settings, x, y: {}
    # The changes that a handle asks for, given its setting, its part and its dials' values.
    dragged: Callable[[S, str, str, Sequence[float]], Mapping[str, Any]] = _as_dragged

    def preset(self, name: str) -> S:
        return self.settings().changed(self.presets[as_choice(name[:40], "preset", self.presets)].changes)

    def opening(self, names: Iterable[str] = ()) -> S:
        """The settings to which changes of these names apply, where no preset is named.

        A lesson opens on its first preset. A link or call that sets more than the seed starts from the
        defaults, which no release may change.
        """
        return self.settings() if set(names) - {"seed"} else self.preset(next(iter(self.presets)))

    def offered(self, settings: S) -> list[str]:
        """Return the settings that get a control, which are those that would change this run."""
        dead = {*self.unused, *settings.idle()}
        return [name for name in settings.specs() if settings.matters(name) and name not in dead]

    def predicted(self) -> S:
        """The settings of the run that answers the prediction."""
        return self.settings().changed(self.prediction.changes)

    def report(self, settings: S, progress: Progress = silent) -> "Report":
        outcome = self.run(settings, progress)
        return Report(self, settings, outcome.verdict, self.draw(outcome), outcome.sample)


@dataclass(frozen=True, eq=False)
class Report:
    lesson: Lesson[Any, Any]
    settings: Settings
    verdict: Verdict
    board: Board
    sample: WeightedSample | None

    @cached_property
    def payload(self) -> bytes:
        return payload(self.board)

    def __repr__(self) -> str:
        return f"Report({self.lesson.name}: {self.verdict.text})"
