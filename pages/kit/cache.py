"""Reports shared by all visitors."""

import threading
from collections import OrderedDict
from typing import Any

from pages.kit.turns import Turns
from pmc_core.lessons.kit.lesson import Lesson, Report
from pmc_core.lessons.kit.outcome import Progress
from pmc_core.lessons.kit.settings import Settings

MOST_CACHED_BYTES = 96_000_000

_lock = threading.Lock()
_reports: OrderedDict[tuple[str, Settings], tuple[Report, int]] = OrderedDict()
_turns = Turns()


def report_for(lesson: Lesson[Any, Any], settings: Settings, progress: Progress) -> Report:
    key = (lesson.name, settings)
    if report := _cached(key):
        return report
    with _turns.taken(progress) as in_turn:
        # A whole class may have opened one link, and someone ahead may have run it by now.
        if report := _cached(key):
            return report
        report = lesson.report(settings, in_turn)
        size = _footprint(report)
        if not settings.is_private:
            with _lock:
                _reports[key] = report, size
                while sum(size for _, size in _reports.values()) > MOST_CACHED_BYTES:
                    _reports.popitem(last=False)
    return report


def _cached(key: tuple[str, Settings]) -> Report | None:
    with _lock:
        if key not in _reports:
            return None
        _reports.move_to_end(key)
        return _reports[key][0]


def _footprint(report: Report) -> int:
    """Roughly: the board holds the payload's numbers again, in double precision."""
    sample = report.sample
    return 4 * len(report.payload) + (
        0 if sample is None else sample.points.nbytes + 2 * sample.weights.nbytes
    )
