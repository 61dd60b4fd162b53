"""What every experiment shares: its outcome, its progress, and the limit on its work."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeVar

from pmc_core.errors import PmcError
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.weights.sample import WeightedSample

# Told the share of the work that is done. It may raise, to stop a run that nobody wants any more.
Progress = Callable[[float], None]
Item = TypeVar("Item")

MOST_WORK = 200_000_000
_declared: ContextVar[list[float]] = ContextVar("declared work")


@dataclass(frozen=True, eq=False)
class Outcome:
    """The base of every experiment's result."""

    verdict: Verdict
    sample: WeightedSample | None = field(default=None, kw_only=True)


def silent(share: float) -> None:
    """Progress that nobody watches."""


def part(progress: Progress, index: int, count: int) -> Progress:
    """Progress for one of `count` equal parts of the work."""
    return lambda share: progress((index + share) / count)


def tracked(items: Iterable[Item], count: int, progress: Progress) -> Iterator[Item]:
    """The first `count` items, reporting progress along the way."""
    for index, item in enumerate(islice(items, count)):
        progress(index / count)
        yield item


def declare_work(share: float) -> None:
    """State a run's work, as a share of the largest allowed, before its first report of progress."""
    _declared.get([]).append(share)


class _Started(BaseException):
    """A run has reached its first report of progress."""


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


def limit_work(work: float, formula: str, most: float = MOST_WORK) -> None:
    declare_work(work / most)
    if work > most:
        raise PmcError(
            f"This run is too large for the app: {formula} is {work:,.0f}, and the limit is {most:,.0f}. "
            "Lower one of them, or call pmc_core from Python."
        )
