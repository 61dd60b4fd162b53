"""Runs shared by all visitors, each computed once however many ask for it at a time."""

import threading
from collections import OrderedDict
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from functools import partial

from pages.kit.hall import Busy, Hall, Watcher
from pages.kit.served import Served, numbers_of, serve
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.kit.lesson import Report
from pmc_core.lessons.kit.settings import Settings

MOST_CACHED_BYTES = 64_000_000
HALL = Hall()

Key = tuple[str, Settings]


@dataclass
class _Underway:
    """It ends with None if whoever asked for it has moved on."""

    run: Future[Served | None] = field(default_factory=Future)
    share: float | None = None


_lock = threading.Lock()
_runs: OrderedDict[Key, Served] = OrderedDict()
_underway: dict[Key, _Underway] = {}


def run_for(name: str, settings: Settings, watch: Watcher) -> Served:
    if settings.is_private:
        return HALL.run(partial(serve, name, settings), watch)
    key = (name, settings)
    while True:
        with _lock:
            if key in _runs:
                _runs.move_to_end(key)
                return _runs[key]
            if (underway := _underway.get(key)) is None:
                underway = _underway[key] = _Underway()
                break
        while not wait([underway.run], 0.2).done:
            watch(underway.share)
        if run := underway.run.result():
            return run
    return _run_for_all(key, underway, watch)


def _run_for_all(key: Key, underway: _Underway, watch: Watcher) -> Served:
    def watch_for_all(share: float | None) -> None:
        underway.share = share
        watch(share)

    run, refusal = None, None
    try:
        return (run := HALL.run(partial(serve, *key), watch_for_all))
    except (Busy, PmcError) as error:
        refusal = type(error)(*error.args)
        raise
    finally:
        with _lock:
            del _underway[key]
            if run:
                _runs[key] = run
            while sum(kept.size for kept in _runs.values()) > MOST_CACHED_BYTES:
                _runs.popitem(last=False)
        if refusal:
            underway.run.set_exception(refusal)
        else:
            underway.run.set_result(run)


def whole_report(run: Served) -> Report:
    """For a download, which has no way to say that the server is busy."""
    task = partial(numbers_of, run.name, run.settings)
    try:
        numbers = run.numbers or HALL.run(task, lambda share: None)
    except Busy:
        numbers = task(silent)
    return Report(LESSONS[run.name], run.settings, run.verdict, *numbers)
