"""A worker process, which computes one run at a time and can pause or stop whenever it reports progress."""

import ctypes
import gc
import os
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from pmc_core.lessons.kit.experiment import Progress, silent
from pmc_core.processes import CONTEXT, process_pool

Result = TypeVar("Result")
# It is sent to another process, so it must pickle.
Task = Callable[[Progress], Result]

RUN, PAUSE, STOP = range(3)


class Cancelled(BaseException):
    """Stops a run. It is no Exception, which an experiment might report as an error in the user's density."""


class Signals(ctypes.Structure):
    """The scheduler's command and the run's progress, in memory that both processes share."""

    _fields_ = (("command", ctypes.c_int), ("fraction", ctypes.c_double))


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


def _report_progress(fraction: float) -> None:
    _signals.fraction = fraction
    while _signals.command == PAUSE:
        time.sleep(0.01)
    if _signals.command == STOP:
        raise Cancelled


class Worker:
    """A process pool of size one, since a crash in a larger pool fails all the runs in it."""

    def __init__(self, warm_up: Task[object]) -> None:
        self.signals: Any = CONTEXT.RawValue(Signals)
        self._pool = process_pool(1, _initialise, self.signals)
        self.warmed = self._pool.submit(_run_warm_up, warm_up)

    def submit(self, task: Task[Result]) -> Future[Result]:
        self.signals.command, self.signals.fraction = RUN, 0
        return self._pool.submit(task, _report_progress)

    def shut_down(self) -> None:
        self.signals.command = STOP
        self._pool.shutdown(wait=False)
