"""Runs take turns at the processor, the least served first.

Side by side they would fight over the interpreter's lock, and all finish late.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from pmc_core.lessons.kit.outcome import Progress

# A run drops one rank for each quantum of processor time that it has had.
QUANTUM = 0.4
# A run that reports no progress for this long no longer holds the others up.
PATIENCE = 0.25


class Turns:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._ranks: dict[int, tuple[int, float]] = {}
        self._holder: int | None = None
        self._heard = 0.0

    def _claim(self, me: int, rank: tuple[int, float]) -> bool:
        """Whether it is my turn, after a short wait if it is not."""
        with self._changed:
            self._ranks[me] = rank
            mine = self._holder == me
            free = mine or self._holder is None or time.monotonic() > self._heard + PATIENCE
            if free and rank == min(self._ranks.values()):
                self._holder, self._heard = me, time.monotonic()
                del self._ranks[me]
                return True
            if mine:
                self._holder = None
                self._changed.notify_all()
            self._changed.wait(PATIENCE / 2)
            return False

    @contextmanager
    def taken(self, progress: Progress) -> Iterator[Progress]:
        """Waits for a first turn. The progress that it yields waits for each later one."""
        me, arrived, started = threading.get_ident(), time.monotonic(), time.thread_time()

        def in_turn(share: float) -> None:
            progress(share)
            while not self._claim(me, (int((time.thread_time() - started) / QUANTUM), arrived)):
                progress(share)

        try:
            in_turn(0.0)
            yield in_turn
        finally:
            with self._changed:
                self._ranks.pop(me, None)
                if self._holder == me:
                    self._holder = None
                self._changed.notify_all()
