"""An LRU cache of runs, shared by all visitors. Concurrent requests for one run compute it once."""

import threading
from collections import OrderedDict
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from functools import partial

from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.kit.lesson import Report
from pmc_core.lessons.kit.settings import Settings
from pmc_core.server.results import RunResult, compute_arrays, compute_result
from pmc_core.server.scheduler import TICK, ProgressCallback, Scheduler, ServerBusy
from pmc_core.server.visitor import Visitor

MAX_CACHED_BYTES = 64_000_000
SCHEDULER = Scheduler()

Key = tuple[str, Settings]
# A run in progress is shared with everyone, or only among the requests of the visitor whose data it uses.
_PendingKey = tuple[str, Settings, Visitor | None]


@dataclass
class _Pending:
    """A run in progress. Its result is None if the visitor who started it has cancelled it."""

    run: Future[RunResult | None] = field(default_factory=Future)
    fraction: float | None = None


_lock = threading.RLock()
_runs: OrderedDict[Key, RunResult] = OrderedDict()
_pending: dict[_PendingKey, _Pending] = {}


def cached_run(name: str, settings: Settings, visitor: Visitor) -> RunResult | None:
    """Return a run that is already made. One on a visitor's own data is only ever kept by that visitor."""
    if settings.is_private:
        return visitor.find(name, settings)
    with _lock:
        if (run := _runs.get((name, settings))) is not None:
            _runs.move_to_end((name, settings))
        return run


def get_run(name: str, settings: Settings, on_progress: ProgressCallback, visitor: Visitor) -> RunResult:
    """Return a run: one that is already made, one that another request is making, or else a new one."""
    key = name, settings, visitor if settings.is_private else None
    while True:
        with _lock:
            if run := cached_run(name, settings, visitor):
                return run
            if (pending := _pending.get(key)) is None:
                pending = _pending[key] = _Pending()
                break
        while not wait([pending.run], TICK).done:
            on_progress(pending.fraction)
        if run := pending.run.result():
            return run
    return _compute_and_keep(key, pending, on_progress)


def _compute_and_keep(key: _PendingKey, pending: _Pending, on_progress: ProgressCallback) -> RunResult:
    def broadcast_progress(fraction: float | None) -> None:
        pending.fraction = fraction
        on_progress(fraction)

    (name, settings, owner), run, failure = key, None, None
    try:
        return (run := SCHEDULER.run(partial(compute_result, name, settings), broadcast_progress))
    except (ServerBusy, PmcError) as error:
        failure = type(error)(*error.args)
        raise
    finally:
        with _lock:
            del _pending[key]
            if run and owner:
                owner.keep(run)
            elif run:
                _runs[name, settings] = run
            while sum(kept.size for kept in _runs.values()) > MAX_CACHED_BYTES:
                _runs.popitem(last=False)
        if failure:
            pending.run.set_exception(failure)
        else:
            pending.run.set_result(run)


def full_report(run: RunResult) -> Report:
    """Return the run's report, computing its arrays again if they were not kept.

    A download cannot say that the server is busy, so in that case the work is done in this thread.
    """
    task = partial(compute_arrays, run.name, run.settings)
    try:
        arrays = run.arrays or SCHEDULER.run(task, lambda fraction: None)
    except ServerBusy:
        arrays = task(silent)
    return Report(LESSONS[run.name], run.settings, run.verdict, *arrays)
