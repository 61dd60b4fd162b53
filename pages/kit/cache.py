"""Reports shared by all visitors, each computed once however many ask for it at a time."""

import threading
from collections import OrderedDict
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from pages.kit.hall import Busy, Hall, Watcher
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.lesson import Lesson, Report
from pmc_core.lessons.kit.outcome import Progress
from pmc_core.lessons.kit.settings import Settings

MOST_CACHED_BYTES = 96_000_000
HALL = Hall()

Key = tuple[str, Settings]


@dataclass
class _Underway:
    """Its report is None if whoever asked for it has moved on."""

    report: Future[Report | None] = field(default_factory=Future)
    share: float | None = None


_lock = threading.Lock()
_reports: OrderedDict[Key, tuple[Report, int]] = OrderedDict()
_underway: dict[Key, _Underway] = {}


def report_parts(name: str, settings: Settings, progress: Progress) -> tuple[Any, ...]:
    """A worker's task. A lesson cannot be sent between processes, so it goes by its name."""
    report = LESSONS[name].report(settings, progress)
    return report.payload, report.verdict, report.board, report.sample


def _computed(lesson: Lesson[Any, Any], settings: Settings, watch: Watcher) -> Report:
    payload, *parts = HALL.run(partial(report_parts, lesson.name, settings), watch)
    report = Report(lesson, settings, *parts)
    vars(report)["payload"] = payload
    return report


def report_for(lesson: Lesson[Any, Any], settings: Settings, watch: Watcher) -> Report:
    if settings.is_private:
        return _computed(lesson, settings, watch)
    key = (lesson.name, settings)
    while True:
        with _lock:
            if key in _reports:
                _reports.move_to_end(key)
                return _reports[key][0]
            if (underway := _underway.get(key)) is None:
                underway = _underway[key] = _Underway()
                break
        while not wait([underway.report], 0.2).done:
            watch(underway.share)
        if report := underway.report.result():
            return report
    return _computed_for_all(lesson, settings, underway, watch)


def _computed_for_all(
    lesson: Lesson[Any, Any], settings: Settings, underway: _Underway, watch: Watcher
) -> Report:
    def watch_for_all(share: float | None) -> None:
        underway.share = share
        watch(share)

    key, report, refusal = (lesson.name, settings), None, None
    try:
        return (report := _computed(lesson, settings, watch_for_all))
    except (Busy, PmcError) as error:
        refusal = type(error)(*error.args)
        raise
    finally:
        with _lock:
            del _underway[key]
            if report:
                _keep(key, report)
        if refusal:
            underway.report.set_exception(refusal)
        else:
            underway.report.set_result(report)


def _keep(key: Key, report: Report) -> None:
    """The size is rough: the board holds the payload's numbers again, in double precision."""
    sample = report.sample
    size = 4 * len(report.payload) + (
        0 if sample is None else sample.points.nbytes + 2 * sample.weights.nbytes
    )
    _reports[key] = report, size
    while sum(size for _, size in _reports.values()) > MOST_CACHED_BYTES:
        _reports.popitem(last=False)
