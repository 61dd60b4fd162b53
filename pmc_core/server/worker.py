"""A worker process, which computes one run at a time and can pause or stop whenever it reports progress."""

import ctypes
import gc
import mmap
import os
import time
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any, TypeVar

from pmc_core.lessons.kit.experiment import Progress, silent
from pmc_core.processes import CONTEXT, process_pool

Result = TypeVar("Result")
# It is sent to another process, so it must pickle.
Task = Callable[[Progress], Result]

RUN, PAUSE, STOP = range(3)
# What a worker may hold between runs, on average. It starts at about 130.
USUAL_MEGABYTES = 175


class Cancelled(BaseException):
    """Stops a run. It is no Exception, which an experiment might report as an error in the user's density."""


class Signals(ctypes.Structure):
    """The scheduler's command, the run's progress and the worker's size, in memory that both share."""

    _fields_ = (("command", ctypes.c_int), ("fraction", ctypes.c_double), ("megabytes", ctypes.c_double))


_signals = Signals()


def _initialise(signals: Signals) -> None:
    global _signals
    _signals = signals
    if hasattr(os, "nice"):
        os.nice(5)  # so that the server process, which draws the pages, never waits for a core


def _run_warm_up(task: Task[object]) -> None:
    task(silent)
    # The imported modules live for ever, so later collections need not walk them.
    gc.freeze()
    _signals.megabytes = _resident_megabytes()


def _report_progress(fraction: float) -> None:
    _signals.fraction = fraction
    while _signals.command == PAUSE:
        time.sleep(0.01)
    if _signals.command == STOP:
        raise Cancelled


def _resident_megabytes() -> float:
    """Return this process's resident memory, or 0 on a system that does not say, as only Linux does."""
    try:
        return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE / 1e6
    except OSError:
        return 0


def _run_task(task: Task[Result]) -> Result:
    try:
        return task(_report_progress)
    finally:
        # glibc keeps what a run has freed. Giving it back slows the next run, so only a large worker does.
        if _resident_megabytes() > USUAL_MEGABYTES and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
            libc.malloc_trim(0)
        _signals.megabytes = _resident_megabytes()


class Worker:
    """A process pool of size one, since a crash in a larger pool fails all the runs in it."""

    def __init__(self, warm_up: Task[object]) -> None:
        self.signals: Any = CONTEXT.RawValue(Signals)
        self._pool = process_pool(1, _initialise, self.signals)
        self.warmed = self._pool.submit(_run_warm_up, warm_up)

    def submit(self, task: Task[Result]) -> Future[Result]:
        self.signals.command, self.signals.fraction = RUN, 0
        return self._pool.submit(_run_task, task)

    def shut_down(self) -> None:
        self.signals.command = STOP
        self._pool.shutdown(wait=False)
