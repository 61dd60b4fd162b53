"""Pools of processes for whole runs, as the server and the static site use them."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

from pmc_core.parallel import count_in_environment

# "spawn" is the only start method that every system has, and it is safe in a process with threads.
CONTEXT = multiprocessing.get_context("spawn")


def core_count() -> int:
    """Return PMC_WORKERS if it is set, or else the number of cores that this process may use."""
    if wanted := count_in_environment("PMC_WORKERS"):
        return wanted
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _initialise_worker(initialiser: Callable[..., None] | None, *arguments: Any) -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    # Ctrl-C reaches every process of the terminal, and is for the parent to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if initialiser:
        initialiser(*arguments)


def process_pool(
    size: int, initialiser: Callable[..., None] | None = None, *arguments: Any
) -> ProcessPoolExecutor:
    """Return a pool whose workers exit when this process does, even if it is killed."""
    # The workers inherit these. Runs are parallel already, so more threads would only compete.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "PMC_THREADS"):
        os.environ.setdefault(name, "1")
    return ProcessPoolExecutor(size, CONTEXT, partial(_initialise_worker, initialiser, *arguments))


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Defer Ctrl-C. A process started meanwhile inherits that, so its imports end with no traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
