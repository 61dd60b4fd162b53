"""Blocks of array work on several threads. Blocks are fixed beforehand, so results never depend on them."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from pmc_core.errors import PmcError

Item = TypeVar("Item")
Result = TypeVar("Result")

_MIN_BLOCKS_PER_THREAD, _MAX_THREADS = 2, 4


def thread_count() -> int:
    """Return PMC_THREADS, or the number of cores up to a few."""
    if not (wanted := os.environ.get("PMC_THREADS")):
        return min(_MAX_THREADS, os.cpu_count() or 1)
    if not wanted.isdecimal() or not int(wanted):
        raise PmcError(f"PMC_THREADS must be a positive whole number, not {wanted!r}.")
    return int(wanted)


def map_blocks(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    threads = min(thread_count(), len(items) // _MIN_BLOCKS_PER_THREAD)
    if threads < 2:
        return [work(item) for item in items]
    first, *rest = (
        items[len(items) * k // threads : len(items) * (k + 1) // threads] for k in range(threads)
    )
    futures = [_helpers(os.getpid()).submit(list, map(work, share)) for share in rest]
    return [*map(work, first), *(result for future in futures for result in future.result())]


@cache
def _helpers(process: int) -> ThreadPoolExecutor:
    """Return this process's pool, since threads do not survive a fork."""
    return ThreadPoolExecutor()
