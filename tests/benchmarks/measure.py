"""Timing, and the two forms in which a figure is printed."""

import statistics
import time
import tracemalloc
from contextlib import suppress

import psutil


def seconds(work, repeats=5):
    """The median, after one run to warm up."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def peak_megabytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def family(process):
    """A server and its workers."""
    server = psutil.Process(process.pid)
    return [server, *server.children(recursive=True)]


def megabytes(process):
    """The resident memory of a server and its workers. Libraries that they share count in each."""
    total = 0
    for each in family(process):
        with suppress(psutil.NoSuchProcess):
            total += each.memory_info().rss
    return total / 1e6


def processor_time(process):
    return sum(sum(each.cpu_times()[:2]) for each in family(process))


def against_budget(label, value, budget, unit):
    return f"{label}: {value / budget:.2f} of its budget ({value:.3g} of {budget:g} {unit})"


def against_rival(label, ours, theirs, goal):
    return (
        f"{label}: {theirs / ours:.1f}× ({1000 * ours:.1f} ms against {1000 * theirs:.1f} ms; the goal is "
        f"{goal}×)"
    )
