"""A lesson joins an experiment to its charts and its text. A report is one run of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pmc_core.checks import as_choice
from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.kit.experiment import Experiment, O, Progress, S, silent
from pmc_core.lessons.kit.lesson_text import LessonText
from pmc_core.lessons.kit.settings import Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.viz.board import Board
from pmc_core.viz.payload import payload
from pmc_core.weights.sample import WeightedSample


@dataclass(frozen=True, eq=False, kw_only=True)
class Lesson(LessonText, Experiment[S, O]):
    """A lesson's text, experiment and charts. `page` is its path in the app, and `view` its tab's label."""

    name: str
    page: str
    view: str
    charts: Charts[S, O]

    def preset(self, name: str) -> S:
        return self.settings().changed(self.presets[as_choice(name[:40], "preset", self.presets)].changes)

    def opening(self, names: Iterable[str] = ()) -> S:
        """Return the settings to start from when no preset is named and the settings `names` will change.

        That is the first preset if only the seed changes. Otherwise it is the defaults, which no release may
        change.
        """
        return self.settings() if set(names) - {"seed"} else self.preset(next(iter(self.presets)))

    def offered(self, settings: S) -> list[str]:
        """Return the settings that get a control, which are those that would change this run."""
        ignored = {*self.unused, *settings.inactive()}
        return [name for name in settings.specs() if settings.matters(name) and name not in ignored]

    def predicted(self) -> S:
        """Return the settings of the run that answers the prediction."""
        return self.settings().changed(self.prediction.changes)

    def report(self, settings: S, progress: Progress = silent) -> "Report":
        outcome = self.run(settings, progress)
        return Report(self, settings, outcome.verdict, self.charts.draw(outcome), outcome.sample)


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
