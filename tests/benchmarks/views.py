"""What a page costs the server, and how quickly a browser shows it."""

import asyncio
import statistics
import sys
import time
from pathlib import Path

import psutil

from pmc_core.lessons import run_lesson
from pmc_core.lessons.course import LESSONS
from tests.benchmarks.client import visitor
from tests.benchmarks.measure import against_budget, against_rival
from tests.harness import READY, chromium, free_port, running, serving

SCREEN = {"viewport": {"width": 1280, "height": 720}}
# Timed inside the page, from the start of the navigation: polling from outside adds its own delays.
WATCH = f"""window.shown = new Promise((done) => {{
  let first;
  new MutationObserver(() => {{
    if (document.querySelector(".pmc-plot .main-svg")) first ??= performance.now() / 1000;
    if (document.querySelector("{READY}")) done([first, performance.now() / 1000]);
  }}).observe(document, {{ subtree: true, childList: true, attributeFilter: ["data-ready"] }});
}});"""
# From a click on the button until every chart is at the new step, and that frame has been painted.
STEP = """async ([label, step, charts]) => {
  const frame = () => new Promise(requestAnimationFrame);
  const start = performance.now();
  [...document.querySelectorAll("button")].find((b) => (b.ariaLabel || b.textContent) === label).click();
  const plots = () => [...document.querySelectorAll(".js-plotly-plot")];
  while (charts && plots().filter((plot) => plot._fullLayout?.meta === step).length < charts) await frame();
  await frame();
  await new Promise((done) => setTimeout(done));
  return (performance.now() - start) / 1000;
}"""


def page_costs():
    """Server processor time and bytes sent, for each view's first opening and for a change of seed."""

    async def tour(address, server):
        costs = {}
        async with visitor(address) as one:
            await one.open("")
            await asyncio.sleep(4)
            for name, lesson in LESSONS.items():
                times = []
                for seed in range(2, 6):
                    before = sum(server.cpu_times()[:2])
                    await one.open(f"{lesson.page}?view={name}&seed={seed}")
                    times.append(sum(server.cpu_times()[:2]) - before)
                costs[name] = times[0], statistics.median(times[1:]), one.received / 1000
        return costs

    with serving() as (address, process):
        costs = asyncio.run(tour(address, psutil.Process(process.pid)))
    for name in ("front", "playground", "simplex"):
        yield against_budget(f"a change on {name}", 1000 * costs[name][1], 300, "ms")
    for name in sorted(costs, key=lambda name: -costs[name][0])[:4]:
        yield against_budget(f"opening {name}, among the slowest", costs[name][0], 1, "s")
    largest = max(costs, key=lambda name: costs[name][2])
    for name in dict.fromkeys(["front", largest]):
        yield against_budget(
            f"sent by {name}{', the largest' * (name == largest)}", costs[name][2], 500, "kB"
        )


def player():
    """The front page in headless Chromium at 1280 × 720, with software rendering."""
    with serving() as (address, _), chromium() as browser:
        time.sleep(6)
        waits = []
        for _ in range(5):
            with browser.new_context(**SCREEN) as context:
                context.add_init_script(WATCH)
                page = context.new_page()
                page.goto(address, wait_until="commit")
                waits.append(page.evaluate("window.shown"))
                page.get_by_label("Back to the start").click()
                page.wait_for_timeout(500)
                ours = statistics.median(page.evaluate(STEP, ["Step forward", 0, 0]) for _ in range(15))
        first, whole = map(statistics.median, zip(*waits, strict=True))
        yield against_budget("the first chart, with an empty browser cache", first, 3, "s")
        yield against_budget("all charts", whole, 3, "s")
        yield against_budget("a step", 1000 * ours, 50, "ms")
        port, charts = free_port(), len(run_lesson("front").board.charts)
        options = ["--server.address=127.0.0.1", f"--server.port={port}", "--server.headless=true"]
        with running(
            [sys.executable, "-m", "streamlit", "run", Path(__file__).with_name("resent.py"), *options],
            f"http://127.0.0.1:{port}/",
        ):
            page = browser.new_page(**SCREEN)
            page.goto(f"http://127.0.0.1:{port}/")
            page.wait_for_function(
                f"document.querySelectorAll('.js-plotly-plot').length === {charts}", timeout=90_000
            )
            theirs = statistics.median(page.evaluate(STEP, ["Step", step, charts]) for step in range(1, 16))
        yield against_rival("a step, against re-sending st.plotly_chart", ours, theirs, 10)


BENCHMARKS = (page_costs, player)
