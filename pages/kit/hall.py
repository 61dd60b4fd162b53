"""Who gets a core: the runs that have had the least time, and among equals the first to come."""

import logging
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from pages.kit.worker import GO, PAUSE, STOP, Result, Task, Worker
from pmc_core.errors import PmcError

# Told the share of the run that is done, or None while it waits for a core. It raises to stop the run.
Watcher = Callable[[float | None], None]

# In seconds. A run drops a rank after QUANTUM, and another each time that its time has grown fourfold.
QUANTUM, LONGEST_WAIT, TICK = 0.8, 8.0, 0.2
# For each core. The first lets a whole room act at the same moment.
MOST_SHORT_RUNS, MOST_LONG_RUNS = 40, 15
_MOST_WORKERS_AT_FIRST, _TIME_TO_STOP = 4, 1.0
_LOST = "The process that computed this run ended, twice. It may have run out of memory: try a smaller run."
_log = logging.getLogger("pmc_lab")


class Busy(Exception):
    """There is no room for this run now."""


@dataclass(eq=False)
class _Job:
    """`served` is the time of its longest attempt, so it keeps its rank if it must start again."""

    task: Task[Any]
    arrived: float = field(default_factory=time.monotonic)
    over: threading.Event = field(default_factory=threading.Event)
    outcome: Future[Any] | None = None
    worker: Worker | None = None
    attempt: float = 0.0
    served: float = 0.0
    deaths: int = 0

    @property
    def rank(self) -> int:
        return 0 if self.served < QUANTUM else 1 + int(math.log(self.served / QUANTUM, 4))


class Hall:
    """It has up to two workers a core, so that a long run can pause in one while short ones use another.

    Until it is opened, or where no process can start, a run is computed by whoever asks for it.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._cores, self._has_had_a_worker = 0, False
        self._rehearsal: Task[object] = print
        self._jobs: list[_Job] = []
        self._idle: list[Worker] = []
        # Each worker, with the time until which it is expected to come free.
        self._workers: dict[Worker, float] = {}

    def open(self, cores: int, rehearsal: Task[object]) -> None:
        """Each worker does the rehearsal before it takes a visitor's run."""
        with self._lock:
            self._cores, self._rehearsal = cores, rehearsal
            self._arrange()

    def close(self) -> None:
        """Whoever is still waiting is turned away."""
        (refusal := Future[Any]()).set_exception(Busy())
        self._give_up(refusal)

    def _give_up(self, outcome: Future[Any] | None) -> None:
        with self._lock:
            for worker in self._workers:
                worker.dismiss()
            self._cores, self._workers, self._idle = 0, {}, []
            for job in self._jobs:
                job.worker, job.outcome = None, job.outcome or outcome
                job.over.set()

    def has_room(self) -> bool:
        with self._lock:
            (short, long), cores = self._counts(), max(self._cores, 1)
            return 2 * short < MOST_SHORT_RUNS * cores and long < MOST_LONG_RUNS * cores

    def run(self, task: Task[Result], watch: Watcher) -> Result:
        job = _Job(task)
        with self._lock:
            if not self._cores:
                job.over.set()
            elif self._counts()[0] >= MOST_SHORT_RUNS * self._cores:
                raise Busy
            self._jobs.append(job)
        try:
            with self._lock:
                self._arrange()
            reviewed = time.monotonic()
            while not job.over.wait(TICK):
                share, reviewed = self._reviewed(job, time.monotonic() - reviewed), time.monotonic()
                watch(share)
        finally:
            with self._lock:
                self._jobs.remove(job)
                self._unseat(job)
                self._arrange()
        if job.deaths > 1:
            raise PmcError(_LOST)
        result: Result = task(watch) if job.outcome is None else job.outcome.result()
        return result

    def _reviewed(self, job: _Job, elapsed: float) -> float | None:
        """Its progress, once it has been charged for the time."""
        with self._lock:
            if job is self._jobs[0] or job.worker:  # a whole queue need not do so at every tick
                self._arrange()
            if job.worker is None or job.worker.signals.order != GO:
                is_unserved = not job.served and not job.over.is_set()
                if is_unserved and time.monotonic() > job.arrived + LONGEST_WAIT:
                    raise Busy
                return None
            was_short, job.attempt = not job.rank, job.attempt + elapsed
            job.served = max(job.served, job.attempt)
            if was_short and job.rank and self._counts()[1] > MOST_LONG_RUNS * self._cores:
                raise Busy
            return float(job.worker.signals.share)

    def _counts(self) -> tuple[int, int]:
        """Of the short runs and of the long ones."""
        long = sum(job.rank > 0 for job in self._jobs)
        return len(self._jobs) - long, long

    def _arrange(self) -> None:
        ranked = sorted(
            (job for job in self._jobs if not job.over.is_set()), key=lambda job: (job.rank, job.arrived)
        )
        entitled = ranked[: self._cores]
        for job in entitled:
            while job.worker is None and self._idle and not job.over.is_set():
                self._seat(job, self._idle.pop())
        for place, worker in enumerate(job.worker for job in ranked if job.worker):
            worker.signals.order = GO if place < self._cores else PAUSE
        coming = sum(due > time.monotonic() for due in self._workers.values())
        lacking = sum(job.worker is None and not job.over.is_set() for job in entitled) - coming
        spare = min(self._cores + 1, _MOST_WORKERS_AT_FIRST) - len(self._workers)
        for _ in range(max(lacking, spare) if self._cores else 0):
            if len(self._workers) < 2 * self._cores:
                self._hire()
            elif outranked := [job for job in ranked[self._cores :] if job.worker]:
                self._unseat(min(outranked, key=lambda job: job.attempt))

    def _hire(self) -> None:
        try:
            worker = Worker(self._rehearsal)
        except (OSError, NotImplementedError) as error:
            return self._cannot_hire(error)
        self._workers[worker] = math.inf
        worker.warmed.add_done_callback(partial(self._warmed, worker))

    def _cannot_hire(self, error: BaseException) -> None:
        _log.error("A worker could not start: %s", error)
        if not self._has_had_a_worker:
            _log.error("Runs will be computed in the server, on one core.")
            self._give_up(None)

    def _warmed(self, worker: Worker, rehearsal: Future[None]) -> None:
        with self._lock:
            if (error := rehearsal.exception()) is None:
                self._has_had_a_worker = True
                self._free(worker)
            elif self._workers.pop(worker, None) is not None:
                self._cannot_hire(error)

    def _free(self, worker: Worker) -> None:
        if worker in self._workers:
            self._workers[worker] = 0
            self._idle.append(worker)
        self._arrange()

    def _seat(self, job: _Job, worker: Worker) -> None:
        try:
            outcome = worker.begin(job.task)
        except BrokenExecutor:  # it died while idle
            del self._workers[worker]
            return
        job.worker, job.attempt = worker, 0
        outcome.add_done_callback(partial(self._finished, job, worker))

    def _unseat(self, job: _Job) -> None:
        if job.worker in self._workers:
            job.worker.signals.order = STOP
            self._workers[job.worker] = time.monotonic() + _TIME_TO_STOP
        job.worker = None

    def _finished(self, job: _Job, worker: Worker, outcome: Future[Any]) -> None:
        with self._lock:
            if has_died := isinstance(outcome.exception(), BrokenExecutor):
                _log.warning("A worker died, and will be replaced.")
                self._workers.pop(worker, None)
            if job.worker is worker:
                job.worker, job.deaths = None, job.deaths + has_died
                if not has_died or job.deaths > 1:
                    job.outcome = outcome
                    job.over.set()
            self._free(worker)
