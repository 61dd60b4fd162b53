"""Blocks of array work on several threads. Blocks are fixed beforehand, so results never depend on them."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import TypeVar

from pmc_core.errors import PmcError

Item = TypeVar("Item")
Result = TypeVar("Result")

_MIN_BLOCKS_PER_THREAD, _MAX_THREADS = 2, 4


def count_in_environment(name: str) -> int | None:
    """Return the positive whole number in an environment variable, or None if it is not set."""
    if not (wanted := os.environ.get(name)):
        return None
    if not wanted.isdecimal() or not int(wanted):
        raise PmcError(f"{name} must be a positive whole number, not {wanted!r}.")
    return int(wanted)


def map_blocks(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    available = count_in_environment("PMC_THREADS") or min(_MAX_THREADS, os.cpu_count() or 1)
    threads = min(available, len(items) // _MIN_BLOCKS_PER_THREAD)
    if threads < 2:
        return [work(item) for item in items]
    first, *rest = (items[a:b] for a, b in pairwise(len(items) * k // threads for k in range(threads + 1)))
    futures = [_helpers(os.getpid()).submit(list, map(work, share)) for share in rest]
    return [*map(work, first), *(result for future in futures for result in future.result())]


@cache
def _helpers(process: int) -> ThreadPoolExecutor:
    """Return this process's pool, since threads do not survive a fork."""
    return ThreadPoolExecutor()
