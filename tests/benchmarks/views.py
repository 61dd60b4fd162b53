"""What a page costs the server, and how quickly a browser shows it."""

import asyncio
import statistics
import time

from pmc_core.lessons.course import LESSONS
from tests.benchmarks.client import visitor
from tests.benchmarks.measure import against_budget, processor_time
from tests.browser.figure import at_frame, handle, middle
from tests.harness import READY, chromium, serving

SCREEN = {"viewport": {"width": 1280, "height": 720}}
# The script time of each display frame that draws, with that of the pointer's events since the last one.
FRAME_COSTS = """window.costs = new Map();
let [pointing, began] = [0, 0];
addEventListener("pointermove", () => (began = performance.now()), true);
addEventListener("pointermove", () => (pointing += performance.now() - began));
const request = requestAnimationFrame;
window.requestAnimationFrame = (callback) => request((now) => {
  const start = performance.now();
  callback(now);
  costs.set(now, (costs.get(now) ?? 0) + pointing + performance.now() - start);
  pointing = 0;
});"""


def page_costs():
    """Server processor time and bytes sent, for each view's first opening and for a change of seed."""

    async def tour(address, server):
        costs = {}
        async with visitor(address) as one:
            await one.open("")
            await asyncio.sleep(8)
            for name, lesson in LESSONS.items():
                times = []
                for seed in range(2, 6):
                    before = processor_time(server)
                    await one.open(f"{lesson.page}?view={name}&seed={seed}")
                    times.append(processor_time(server) - before)
                costs[name] = times[0], statistics.median(times[1:]), one.received / 1000
        return costs

    with serving() as (address, process):
        costs = asyncio.run(tour(address, process))
    for name in ("front", "playground", "simplex"):
        yield against_budget(f"a change on {name}", 1000 * costs[name][1], 300, "ms")
    for name in sorted(costs, key=lambda name: -costs[name][0])[:4]:
        yield against_budget(f"opening {name}, among the slowest", costs[name][0], 1, "s")
    largest = max(costs, key=lambda name: costs[name][2])
    for name in dict.fromkeys(["front", largest]):
        yield against_budget(
            f"sent by {name}{', the largest' * (name == largest)}", costs[name][2], 500, "kB"
        )


def _frame_costs(page, label):
    # A frame in which nothing is drawn, as in the rest between two steps, would flatter the median.
    costs = sorted(cost for cost in page.evaluate("[...costs.values()]") if cost > 0.3)
    page.evaluate("costs.clear()")
    tail = f"; p95 {costs[int(0.95 * len(costs))]:.1f} ms, of {len(costs)} frames"
    return against_budget(f"script in a frame of {label}", statistics.median(costs), 16, "ms") + tail


def player():
    """The front page in headless Chromium at 1280 × 720, with software rendering."""
    with serving() as (address, _), chromium() as browser:
        time.sleep(8)
        page = browser.new_page(**SCREEN)
        page.add_init_script(FRAME_COSTS)
        page.goto(address)
        page.wait_for_selector(READY)
        page.evaluate("costs.clear()")
        at_frame(page, 15)
        yield _frame_costs(page, "playing")
        for setting in ("alpha", "kernels"):
            x, y = middle(handle(page, setting))
            page.mouse.move(x, y)
            page.mouse.down()
            for step in range(100):
                page.mouse.move(x - step % 20, y + step)
            yield _frame_costs(page, f"dragging {setting}")
            page.keyboard.press("Escape")
            page.mouse.up()


BENCHMARKS = (page_costs, player)
