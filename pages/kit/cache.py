"""Reports shared by all visitors, and fair turns for those who need a new one."""

import threading
import time
from collections import OrderedDict
from typing import Any

from pmc_core.experiments.outcome import Progress
from pmc_core.experiments.settings import Settings
from pmc_core.lessons.lesson import Lesson, Report

MOST_CACHED_BYTES = 96_000_000
# A run that has used this much processor time is heavy, and gives way to younger ones.
HEAVY_SECONDS = 0.6

_lock = threading.Lock()
_reports: OrderedDict[tuple[str, Settings], Report] = OrderedDict()
_young: set[int] = set()
_heavy_turn = threading.Lock()


def report_for(lesson: Lesson[Any, Any], settings: Settings, progress: Progress) -> Report:
    key = (lesson.name, settings)
    with _lock:
        if key in _reports:
            _reports.move_to_end(key)
            return _reports[key]
    report = _run_fairly(lesson, settings, progress)
    if not settings.is_private:
        with _lock:
            _reports[key] = report
            while sum(map(_footprint, _reports.values())) > MOST_CACHED_BYTES:
                _reports.popitem(last=False)
    return report


def _footprint(report: Report) -> int:
    """Roughly: the board holds the payload's numbers again, in double precision."""
    sample = report.sample
    return 4 * len(report.payload) + (
        0 if sample is None else sample.points.nbytes + 2 * sample.weights.nbytes
    )


def _run_fairly(lesson: Lesson[Any, Any], settings: Settings, progress: Progress) -> Report:
    me, started = threading.get_ident(), time.thread_time()
    turn_ends = 0.0

    def take_turns(share: float) -> None:
        """Heavy runs work one at a time, in slices, and rest while a young one works."""
        nonlocal turn_ends
        progress(share)
        if time.thread_time() - started < HEAVY_SECONDS:
            return
        _young.discard(me)
        if turn_ends and (_young or time.monotonic() > turn_ends):
            turn_ends = 0.0
            _heavy_turn.release()
            time.sleep(0.05 if _young else 0.002)
        while not turn_ends:
            if _heavy_turn.acquire(timeout=0.2):
                turn_ends = time.monotonic() + 0.5
            progress(share)

    _young.add(me)
    try:
        report = lesson.report(settings, take_turns)
        report.payload  # noqa: B018 - encoded here, so that nobody does it while holding the lock
        return report
    finally:
        _young.discard(me)
        if turn_ends:
            _heavy_turn.release()
