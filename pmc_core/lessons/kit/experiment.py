"""The interface of a lesson's experiment.py, with its progress reports and the limit on its work."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import KW_ONLY, dataclass, field
from itertools import islice
from typing import Any, Generic, TypeVar, dataclass_transform

from pmc_core.densities.counted import Progress as Progress
from pmc_core.densities.counted import silent as silent
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.settings import Preset, Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.weights.sample import WeightedSample

Item = TypeVar("Item")

MAX_WORK = 200_000_000
_declared: ContextVar[list[float]] = ContextVar("declared work")


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
class _Record:
    """Makes each subclass a frozen dataclass."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False)(cls)


class Outcome(_Record):
    """The base of every experiment's result. Each subclass is made a frozen dataclass."""

    verdict: Verdict
    sample: WeightedSample | None = field(default=None, kw_only=True)


S = TypeVar("S", bound=Settings)
O = TypeVar("O", bound=Outcome)  # noqa: E741


@dataclass(frozen=True, eq=False)
class Experiment(Generic[S, O]):
    """What a lesson computes.

    Attributes
    ----------
    settings
        The class of its settings.
    run
        Computes an outcome from the settings, and reports its progress often.
    presets
        Named changes to the default settings. The lesson opens on the first.
    controls
        The settings that the sidebar always shows. The others are folded away.
    precomputed
        Values of some settings, which the static site runs in advance.
    unused
        Settings that the class shares with another lesson, and that this one ignores.
    typeset, script
        Return a typed model as LaTeX, and as Python that calls the library.
    """

    settings: type[S]
    run: Callable[[S, Progress], O]
    presets: Mapping[str, Preset]
    _: KW_ONLY
    controls: Sequence[str]
    precomputed: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    unused: Sequence[str] = ()
    typeset: Callable[[S], str] = lambda settings: ""
    script: Callable[[S], str] = lambda settings: ""

    def __post_init__(self) -> None:
        for hook in ("controls", "precomputed", "unused"):
            if unknown := sorted(set(getattr(self, hook)) - set(self.settings.specs())):
                raise ValueError(f"{hook} names {unknown}, which {self.settings.__name__} does not have.")


def part(progress: Progress, index: int, count: int) -> Progress:
    """Return the progress callback for part `index` of `count` equal parts of the work."""
    return lambda share: progress((index + share) / count)


def tracked(items: Iterable[Item], count: int, progress: Progress) -> Iterator[Item]:
    """Yield the first `count` items, and report progress before each."""
    for index, item in enumerate(islice(items, count)):
        progress(index / count)
        yield item


def declare_work(share: float) -> None:
    """Declare a run's work as a fraction of the most allowed. Call it before reporting any progress."""
    _declared.get([]).append(share)


class _Started(BaseException):
    """Raised to stop a run at its first report of progress, by when it has declared its work."""


def work_share(run: Callable[[Progress], object]) -> float:
    """Return the work that a run declares, without doing that work."""

    def stop(share: float) -> None:
        raise _Started

    token = _declared.set([])
    try:
        with suppress(_Started):
            run(stop)
        return max(_declared.get(), default=0)
    finally:
        _declared.reset(token)


def limit_work(work: float, formula: str, most: float = MAX_WORK) -> None:
    declare_work(work / most)
    if work > most:
        raise PmcError(
            f"This run is too large for the app: {formula} is {work:,.0f}, and the limit is {most:,.0f}. "
            "Lower one of them, or call pmc_core from Python."
        )
