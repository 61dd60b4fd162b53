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

from pmc_core.errors import PmcError

# The only way to start one that every system has, and the only one that is safe beside threads.
CONTEXT = multiprocessing.get_context("spawn")


def core_count() -> int:
    """PMC_WORKERS, or the cores that this process may use."""
    if wanted := os.environ.get("PMC_WORKERS"):
        if not wanted.isdecimal() or not int(wanted):
            raise PmcError(f"PMC_WORKERS must be a positive whole number, not {wanted!r}.")
        return int(wanted)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _end_with_the_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _start(prepare: Callable[..., None] | None, *arguments: Any) -> None:
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    # Ctrl-C reaches every process of the terminal, and is for the parent to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if prepare:
        prepare(*arguments)


def process_pool(
    size: int, prepare: Callable[..., None] | None = None, *arguments: Any
) -> ProcessPoolExecutor:
    """Its processes end when this one does, however that happens."""
    # They inherit these. Runs go side by side already, so more threads would only compete.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "PMC_THREADS"):
        os.environ.setdefault(name, "1")
    return ProcessPoolExecutor(size, CONTEXT, partial(_start, prepare, *arguments))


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
