"""A lesson joins an experiment to its charts and its words. A report is one run of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from pmc_core.checks import as_choice
from pmc_core.experiments.outcome import Outcome, Progress, Verdict, silent
from pmc_core.experiments.settings import Preset, Settings
from pmc_core.viz.board import Board
from pmc_core.viz.payload import payload
from pmc_core.weights.sample import WeightedSample

S = TypeVar("S", bound=Settings)
O = TypeVar("O", bound=Outcome)  # noqa: E741


@dataclass(frozen=True)
class Prediction:
    """A question to answer before looking. Revealing it runs the default settings with `changes`."""

    question: str
    answer: str
    changes: Mapping[str, Any]


@dataclass(frozen=True, eq=False, kw_only=True)
class Lesson(Generic[S, O]):
    """`page` is its path in the app and `view` its label there. `maths` pairs a sentence with LaTeX."""

    name: str
    page: str
    view: str = ""
    question: str
    intro: str
    settings: type[S]
    presets: Mapping[str, Preset]
    run: Callable[[S, Progress], O]
    draw: Callable[[O], Board]
    prediction: Prediction
    try_this: Sequence[str]
    maths: Sequence[tuple[str, str]]
    terms: Sequence[str]
    # LaTeX for what the visitor typed, and Python in the library's own terms, where there is any.
    typeset: Callable[[S], str] = lambda settings: ""
    script: Callable[[S], str] = lambda settings: ""

    def preset(self, name: str) -> S:
        return self.settings().changed(self.presets[as_choice(name[:40], "preset", self.presets)].changes)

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
