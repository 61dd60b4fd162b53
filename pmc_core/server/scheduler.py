"""A scheduler that gives the cores to the runs that have had the least time, with ties in order of arrival.

It is a multilevel feedback queue: a run moves to a lower priority level as it uses more time.
"""

import logging
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from pmc_core.errors import PmcError
from pmc_core.server.worker import PAUSE, RUN, STOP, USUAL_MEGABYTES, Result, Task, Worker

# Called with the fraction of the run that is done, or None while it is queued. It raises to cancel the run.
ProgressCallback = Callable[[float | None], None]

# In seconds. A run drops a level after QUANTUM, and another each time that its time has grown fourfold.
QUANTUM, MAX_WAIT, TICK = 0.8, 8.0, 0.2
# Queue limits per core. The first is high enough for a whole class to click at the same moment.
MAX_SHORT_RUNS, MAX_LONG_RUNS = 40, 15
_MAX_INITIAL_WORKERS, _TIME_TO_STOP = 4, 1.0
_CRASHED_TWICE = (
    "The process that computed this run ended, twice. It may have run out of memory: try a smaller run."
)
_log = logging.getLogger("pmc_lab")


class ServerBusy(Exception):
    """The queue is full, or a run has waited too long to start."""


@dataclass(eq=False)
class _Job:
    """A queued or running task.

    `cpu_time` is the time of its longest attempt, so it keeps its level if it is preempted and restarted.
    """

    task: Task[Any]
    arrived: float = field(default_factory=time.monotonic)
    done: threading.Event = field(default_factory=threading.Event)
    future: Future[Any] | None = None
    worker: Worker | None = None
    attempt_time: float = 0.0
    cpu_time: float = 0.0
    crashes: int = 0

    @property
    def level(self) -> int:
        return 0 if self.cpu_time < QUANTUM else 1 + int(math.log(self.cpu_time / QUANTUM, 4))


class Scheduler:
    """Run tasks in worker processes, with priority for short ones.

    There are up to two workers per core, so that a long run can pause in one while short runs use another.
    Before `open`, or if no process can start, a task runs in the calling thread.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._cores, self._has_had_a_worker = 0, False
        self._warm_up: Task[object] = print
        self._jobs: list[_Job] = []
        self._idle: list[Worker] = []
        # Each worker, with the time until which it is expected to come free.
        self._workers: dict[Worker, float] = {}

    def open(self, cores: int, warm_up: Task[object]) -> None:
        """Start the workers. Each runs `warm_up` before it takes a visitor's task."""
        with self._lock:
            self._cores, self._warm_up = cores, warm_up
            self._reschedule()

    def close(self) -> None:
        """Stop the workers. Every unfinished `run` raises ServerBusy."""
        (busy := Future[Any]()).set_exception(ServerBusy())
        self._shut_down(busy)

    def _shut_down(self, future: Future[Any] | None) -> None:
        """Stop the workers and end every job with `future`. With None, callers compute their own tasks."""
        with self._lock:
            for worker in self._workers:
                worker.shut_down()
            self._cores, self._workers, self._idle = 0, {}, []
            for job in self._jobs:
                job.worker, job.future = None, job.future or future
                job.done.set()

    def has_capacity(self) -> bool:
        """Return whether the queue is short enough for a refused visitor to try again."""
        with self._lock:
            (short, long), cores = self._counts(), max(self._cores, 1)
            return 2 * short < MAX_SHORT_RUNS * cores and long < MAX_LONG_RUNS * cores

    def run(self, task: Task[Result], on_progress: ProgressCallback) -> Result:
        """Block until the task is done and return its result, or raise ServerBusy."""
        job = _Job(task)
        with self._lock:
            if not self._cores:
                job.done.set()
            elif self._counts()[0] >= MAX_SHORT_RUNS * self._cores:
                raise ServerBusy
            self._jobs.append(job)
        try:
            with self._lock:
                self._reschedule()
            polled = time.monotonic()
            while not job.done.wait(TICK):
                fraction, polled = self._poll(job, time.monotonic() - polled), time.monotonic()
                on_progress(fraction)
        finally:
            with self._lock:
                self._jobs.remove(job)
                self._preempt(job)
                self._reschedule()
        if job.crashes > 1:
            raise PmcError(_CRASHED_TWICE)
        result: Result = task(on_progress) if job.future is None else job.future.result()
        return result

    def _poll(self, job: _Job, elapsed: float) -> float | None:
        """Charge the job for `elapsed` seconds, and return its progress, or None if it is not running."""
        with self._lock:
            if job is self._jobs[0] or job.worker:  # so that not every queued job reschedules on each tick
                self._reschedule()
            if job.worker is None or job.worker.signals.command != RUN:
                has_not_started = not job.cpu_time and not job.done.is_set()
                if has_not_started and time.monotonic() > job.arrived + MAX_WAIT:
                    raise ServerBusy
                return None
            was_short, job.attempt_time = not job.level, job.attempt_time + elapsed
            job.cpu_time = max(job.cpu_time, job.attempt_time)
            if was_short and job.level and self._counts()[1] > MAX_LONG_RUNS * self._cores:
                raise ServerBusy
            return float(job.worker.signals.fraction)

    def _counts(self) -> tuple[int, int]:
        """Return the numbers of short and of long runs."""
        long = sum(job.level > 0 for job in self._jobs)
        return len(self._jobs) - long, long

    def _reschedule(self) -> None:
        """Run the jobs of highest priority and pause the rest, spawning or preempting workers as needed."""
        queue = sorted(
            (job for job in self._jobs if not job.done.is_set()), key=lambda job: (job.level, job.arrived)
        )
        runnable = queue[: self._cores]
        for job in runnable:
            while job.worker is None and self._idle and not job.done.is_set():
                self._assign(job, self._idle.pop())
        for position, worker in enumerate(job.worker for job in queue if job.worker):
            worker.signals.command = RUN if position < self._cores else PAUSE
        starting = sum(due > time.monotonic() for due in self._workers.values())
        needed = sum(job.worker is None and not job.done.is_set() for job in runnable) - starting
        spare = min(self._cores + 1, _MAX_INITIAL_WORKERS) - len(self._workers)
        for _ in range(max(needed, spare) if self._cores else 0):
            if len(self._workers) < 2 * self._cores:
                self._spawn_worker()
            elif preemptible := [job for job in queue[self._cores :] if job.worker]:
                self._preempt(min(preemptible, key=lambda job: job.attempt_time))

    def _spawn_worker(self) -> None:
        try:
            worker = Worker(self._warm_up)
        except (OSError, NotImplementedError) as error:
            return self._on_spawn_failure(error)
        self._workers[worker] = math.inf
        worker.warmed.add_done_callback(partial(self._on_warmed, worker))

    def _on_spawn_failure(self, error: BaseException) -> None:
        _log.error("A worker could not start: %s", error)
        if not self._has_had_a_worker:
            _log.error("Runs will be computed in the server, on one core.")
            self._shut_down(None)

    def _on_warmed(self, worker: Worker, warm_up: Future[None]) -> None:
        with self._lock:
            if (error := warm_up.exception()) is None:
                self._has_had_a_worker = True
                self._release(worker)
            elif self._workers.pop(worker, None) is not None:
                self._on_spawn_failure(error)

    def _release(self, worker: Worker) -> None:
        if worker in self._workers:
            self._workers[worker] = 0
            self._idle.append(worker)
            self._retire_if_too_large()
        self._reschedule()

    def _retire_if_too_large(self) -> None:
        """End the largest worker once it is idle, if all of them hold too much.

        A worker keeps the libraries, targets and KL surfaces of every lesson that it has run.
        """
        sizes = {worker: worker.signals.megabytes for worker in self._workers}
        largest = max(sizes, key=sizes.__getitem__)
        if sum(sizes.values()) > 2 * self._cores * USUAL_MEGABYTES and largest in self._idle:
            self._idle.remove(largest)
            del self._workers[largest]
            largest.shut_down()

    def _assign(self, job: _Job, worker: Worker) -> None:
        try:
            future = worker.submit(job.task)
        except BrokenExecutor:  # it died while idle
            del self._workers[worker]
            return
        job.worker, job.attempt_time = worker, 0
        future.add_done_callback(partial(self._on_finished, job, worker))

    def _preempt(self, job: _Job) -> None:
        if job.worker in self._workers:
            job.worker.signals.command = STOP
            self._workers[job.worker] = time.monotonic() + _TIME_TO_STOP
        job.worker = None

    def _on_finished(self, job: _Job, worker: Worker, future: Future[Any]) -> None:
        with self._lock:
            if has_crashed := isinstance(future.exception(), BrokenExecutor):
                _log.warning("A worker died, and will be replaced.")
                self._workers.pop(worker, None)
            if job.worker is worker:
                job.worker, job.crashes = None, job.crashes + has_crashed
                if not has_crashed or job.crashes > 1:
                    job.future = future
                    job.done.set()
            self._release(worker)
