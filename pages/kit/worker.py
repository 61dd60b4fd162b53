"""A process that computes one run at a time, and obeys the hall whenever the run reports its progress."""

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

GO, PAUSE, STOP = range(3)


class Stopped(BaseException):
    """Not an Exception, which an experiment might take for a fault of the visitor's density."""


class Signals(ctypes.Structure):
    """In memory that both processes share."""

    _fields_ = (("order", ctypes.c_int), ("share", ctypes.c_double))


_signals = Signals()


def _settle_in(signals: Signals) -> None:
    global _signals
    _signals = signals
    if hasattr(os, "nice"):
        os.nice(5)  # the server's one thread of pages must never wait for a core


def _warm(task: Task[object]) -> None:
    task(silent)
    # The imported modules live for ever, so later collections need not walk them.
    gc.freeze()


def _obey(share: float) -> None:
    _signals.share = share
    while _signals.order == PAUSE:
        time.sleep(0.01)
    if _signals.order == STOP:
        raise Stopped


class Worker:
    """A pool of one, since the death of any process in a larger pool fails all the runs in it."""

    def __init__(self, rehearsal: Task[object]) -> None:
        self.signals: Any = CONTEXT.RawValue(Signals)
        self._pool = process_pool(1, _settle_in, self.signals)
        self.warmed = self._pool.submit(_warm, rehearsal)

    def begin(self, task: Task[Result]) -> Future[Result]:
        self.signals.order, self.signals.share = GO, 0
        return self._pool.submit(task, _obey)

    def dismiss(self) -> None:
        self.signals.order = STOP
        self._pool.shutdown(wait=False)
