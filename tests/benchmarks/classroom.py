"""Sixty students on one server, on loopback."""

import asyncio
import itertools
import time

import numpy as np
import psutil

from tests.benchmarks.client import visitor
from tests.benchmarks.measure import against_budget
from tests.harness import serving

STUDENTS, PAUSE = 60, 10
LARGEST = "playground?n=200000&iterations=333"


async def student(address, number, seconds, waits):
    # Each acts at a random moment of every period, so that bursts happen as they do in a room.
    rng, start = np.random.default_rng(number), time.monotonic()
    async with visitor(address) as one:
        for turn in range(seconds // PAUSE):
            await asyncio.sleep(start + PAUSE * (turn + rng.random()) - time.monotonic())
            waits.append(await one.open(f"?seed={1000 * number + turn}"))


async def hog(address):
    async with visitor(address) as one:
        for seed in itertools.count():
            await one.open(f"{LARGEST}&seed={seed}")


async def lecture(address, server, seconds, with_hog):
    waits, memory = [], []
    async with visitor(address) as teacher:
        await teacher.open("")
    heavy = asyncio.create_task(hog(address) if with_hog else asyncio.Event().wait())
    room = asyncio.gather(*(student(address, number, seconds, waits) for number in range(STUDENTS)))
    while not room.done():
        memory.append(server.memory_info().rss / 1e6)
        await asyncio.sleep(1)
    await room
    assert not heavy.done(), heavy.exception()
    heavy.cancel()
    return waits, memory


def figures(seconds, with_hog):
    with serving() as (address, process):
        waits, memory = asyncio.run(lecture(address, psutil.Process(process.pid), seconds, with_hog))
    yield against_budget(f"p95 of {len(waits):,} changes, none failed", np.quantile(waits, 0.95), 1, "s")
    yield against_budget("peak memory", max(memory), 1500, "MB")
    fifths = [np.median(part) for part in np.array_split(memory, 5)]
    yield f"memory in the last fifth of the time: {fifths[4] / fifths[1]:.2f}× that in the second"


def load():
    """Each changes the front page's seed every 10 s, for ten minutes."""
    return figures(600, False)


def load_with_a_heavy_visitor():
    """The same for one minute, while one more visitor repeats the largest run allowed."""
    return figures(60, True)


def superseded():
    """The processor time that the largest run still takes, once its visitor has moved on or left."""

    async def abandon(address, server, leave):
        async with visitor(address) as one:
            await one.open("playground")
            await one.ask(LARGEST)
            await asyncio.sleep(2)
            before = sum(server.cpu_times()[:2])
            await (one.socket.close() if leave else one.open("playground?seed=2"))
            await asyncio.sleep(5)
        return sum(server.cpu_times()[:2]) - before

    with serving() as (address, process):
        for leave, label in enumerate(("another setting", "the tab closed")):
            spent = asyncio.run(abandon(address, psutil.Process(process.pid), leave))
            yield f"{label}: {spent / 5:.2f} of the next 5 s"


BENCHMARKS = (superseded, load_with_a_heavy_visitor, load)
