"""A lecture hall on one server, on loopback."""

import asyncio
import itertools
import time
from contextlib import contextmanager

import numpy as np

from pmc_core.lessons.course import LESSONS
from pmc_core.publish import links
from tests.benchmarks.client import fetch, visitor
from tests.benchmarks.measure import against_budget, family, megabytes, processor_time
from tests.harness import READY, chromium, serving

STUDENTS, PAUSE = 120, 10
ROAMING_SECONDS, ROAMING_PAUSE = 1200, 20
LARGEST = "playground?n=200000&iterations=333"


@contextmanager
def warm_server():
    with serving() as (address, process):
        time.sleep(8)
        yield address, process


async def student(address, number, seconds, waits):
    # Each acts at a random moment of every period, so that bursts happen as they do in a room.
    rng, start = np.random.default_rng(number), time.monotonic()
    async with visitor(address) as one:
        for turn in range(seconds // PAUSE):
            await asyncio.sleep(start + PAUSE * (turn + rng.random()) - time.monotonic())
            waits.append((await one.open(f"?seed={1000 * number + turn + 2}"), one.is_turned_away))


async def hog(address):
    async with visitor(address) as one:
        for seed in itertools.count():
            await one.open(f"{LARGEST}&seed={seed}")


async def lecture(address, process, students, seconds, hogs):
    waits, memory = [], []
    heavy = [asyncio.create_task(hog(address)) for _ in range(hogs)]
    room = asyncio.gather(*(student(address, number, seconds, waits) for number in range(students)))
    while not room.done():
        memory.append(megabytes(process))
        await asyncio.sleep(1)
    await room
    assert not any(task.done() for task in heavy)
    for task in heavy:
        task.cancel()
    async with visitor(address) as late:
        afterwards = await late.open("?seed=999999")
    return np.array(waits), memory, afterwards


def figures(students, seconds, hogs=0):
    with warm_server() as (address, process):
        before = processor_time(process)
        waits, memory, afterwards = asyncio.run(lecture(address, process, students, seconds, hogs))
        spent, own = processor_time(process) - before, sum(family(process)[0].cpu_times()[:2])
    served = waits[waits[:, 1] == 0, 0]
    yield against_budget(f"p95 of {len(served):,} changes", np.quantile(served, 0.95), 2, "s")
    yield f"median {np.median(served):.2f} s; told that the server is busy: {len(waits) - len(served)}"
    yield f"processor time a change: {1000 * spent / len(waits):.0f} ms; the server's own in all: {own:.0f} s"
    yield f"the first change afterwards: {afterwards:.2f} s"
    fifths = ", ".join(f"{np.median(part):.0f}" for part in np.array_split(memory, 5))
    yield f"memory of all processes, by fifths of the time: {fifths} MB"


def load():
    """120 students each change the front page's seed every 10 s, to different seeds, for ten minutes."""
    return figures(STUDENTS, 600)


def load_with_a_heavy_visitor():
    """The same for one minute, while one more visitor repeats the largest run allowed."""
    return figures(STUDENTS, 60, hogs=1)


def capacity():
    """Larger classes, for one minute each."""
    for students in (120, 140, 160, 240):
        yield from (f"{students} students: {line}" for line in figures(students, 60))


def roaming():
    """36 students for 20 minutes. Every 20 s or so, each opens any lesson's preset with a new seed."""
    lessons, waits = list(LESSONS.values()), []

    async def roam(address, number, end):
        rng = np.random.default_rng(number)
        async with visitor(address) as one:
            while (pause := rng.uniform(0, 2 * ROAMING_PAUSE)) < end - time.monotonic():
                await asyncio.sleep(pause)
                lesson = lessons[rng.integers(len(lessons))]
                settings = lesson.preset(rng.choice(list(lesson.presets))).changed(
                    {"seed": rng.integers(10**6)}
                )
                if not settings.awaits_data():
                    waits.append((await one.open(links.address(lesson, settings)), one.is_turned_away))

    async def course(address, process):
        end, memory = time.monotonic() + ROAMING_SECONDS, []
        room = asyncio.gather(*(roam(address, number, end) for number in range(36)))
        while not room.done():
            memory.append(megabytes(process))
            await asyncio.sleep(1)
        await room
        return np.array(memory)

    with warm_server() as (address, process):
        memory = asyncio.run(course(address, process))
    times, refused = np.transpose(waits)
    yield f"{len(times):,} pages, p95 {np.quantile(times, 0.95):.1f} s; told to wait: {refused.sum():.0f}"
    tenths = ", ".join(f"{np.median(part):.0f}" for part in np.array_split(memory, 10))
    yield f"memory of all processes, by tenths of the time: {tenths} MB; at most {memory.max():.0f} MB"


def rush():
    """120 students open the front page within ten seconds, each fetching all that a browser would."""

    async def arrive(address, files, delay):
        await asyncio.sleep(delay)
        start = time.perf_counter()
        await asyncio.gather(*(fetch(address, files[lane::6]) for lane in range(6)))
        async with visitor(address) as one:
            await one.open("")
            assert not one.is_turned_away
        return time.perf_counter() - start

    async def room(address, files):
        delays = np.random.default_rng(0).uniform(0, 10, STUDENTS)
        return await asyncio.gather(*(arrive(address, files, delay) for delay in delays))

    with warm_server() as (address, _):
        with chromium() as browser:
            page, files = browser.new_page(), []
            page.on("request", lambda request: files.append(request.url))
            page.goto(address)
            page.wait_for_selector(READY)
        files = [url.removeprefix(address) for url in files if url.startswith(address)]
        waits = asyncio.run(room(address, files))
    median, p95 = np.quantile(waits, [0.5, 0.95])
    yield f"{len(files)} files each, and the page: median {median:.2f} s, p95 {p95:.2f} s"


def superseded():
    """The processor time that the largest run still takes, once its visitor has moved on or left."""

    async def abandon(address, process, leave):
        async with visitor(address) as one:
            await one.open("playground")
            await one.ask(LARGEST)
            await asyncio.sleep(2)
            before = processor_time(process)
            await (one.socket.close() if leave else one.open("playground?seed=2"))
            await asyncio.sleep(5)
        return processor_time(process) - before

    with warm_server() as (address, process):
        for leave, label in enumerate(("another setting", "the tab closed")):
            yield f"{label}: {asyncio.run(abandon(address, process, leave)):.2f} s of the next 5"


BENCHMARKS = (superseded, rush, load_with_a_heavy_visitor, capacity, load, roaming)
