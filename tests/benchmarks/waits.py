"""What a visitor waits for in a browser, beside a bare Streamlit page and the last release."""

import os
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

import pmc_core as pmc
from pmc_core.lessons import run_lesson
from pmc_core.publish.site import write_site
from tests.benchmarks.views import SCREEN
from tests.browser.figure import drag, handle
from tests.harness import READY, ROOT, chromium, serving, serving_files, streamlit_run

RELEASE, REPEATS = "5f58b26", 9
# Timed inside the page, since polling from outside adds its own delays. Each time is that of the next frame.
WATCH = """window.seen = (selector) => new Promise((done) => {
  const watcher = new MutationObserver(() => {
    if (!document.querySelector(selector)) return;
    watcher.disconnect();
    requestAnimationFrame(() => done(performance.now()));
  });
  const attributeFilter = ["data-painted", "data-ready"];
  watcher.observe(document, { subtree: true, childList: true, attributeFilter });
});
window.firsts = {};
for (const selector of ["h1", "[data-painted]", "[data-ready]"]) firsts[selector] = seen(selector);
for (const kind of ["keydown", "pointerup"])
  addEventListener(kind, (event) => (window.acted = event.timeStamp), true);"""
WITHOUT = """if __name__ != "__mp_main__":
    import sys
    sys.path.insert(0, {0!r})
    import streamlit as st
    from pages.kit import internals, server
    {1}
    app = st.App({0!r} + "/pages/kit/shell.py", routes=server.routes(), middleware=server.middleware())
"""


def bare_streamlit(folder):
    (folder / "bare.py").write_text("import streamlit as st; st.title('A title')")
    return streamlit_run(folder / "bare.py")


@contextmanager
def released(folder):
    subprocess.run(["git", "archive", "-o", folder / "release.tar", RELEASE], cwd=ROOT, check=True)
    subprocess.run(["tar", "xf", "release.tar"], cwd=folder, check=True)
    # Otherwise the `pages` of an editable install, which is a regular package, would be found first.
    (folder / "pages" / "__init__.py").touch()
    with serving(cwd=folder, env=os.environ | {"PYTHONPATH": str(folder)}) as (address, _):
        yield address


def _first_visit(browser, address, selectors):
    with browser.new_context(**SCREEN) as context:
        context.add_init_script(WATCH)
        page = context.new_page()
        time.sleep(1)  # the last visit's process is still ending
        page.goto(address, wait_until="commit")
        return page.evaluate("(all) => Promise.all(all.map((each) => firsts[each]))", selectors)


def _spread(ratios):
    return "{:.2f}× (quartiles {:.2f} to {:.2f})".format(*np.quantile(ratios, [0.5, 0.25, 0.75]))


def first_picture():
    """The front page with an empty cache, as a ratio to the title of a one-line Streamlit page."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        write_site(folder / "site", names=["front"])
        visits = {
            "bare": (stack.enter_context(bare_streamlit(folder)), ["h1"]),
            "the release": (stack.enter_context(released(folder)), ["[data-painted]", "[data-ready]"]),
            "the app": (stack.enter_context(serving())[0], ["[data-painted]", "[data-ready]"]),
            "the static site": (stack.enter_context(serving_files(folder / "site")), ["[data-painted]"]),
        }
        browser = stack.enter_context(chromium())
        time.sleep(8)
        rounds = [
            {name: _first_visit(browser, *visit) for name, visit in visits.items()} for _ in range(REPEATS)
        ]
    times = {name: np.array([each[name] for each in rounds]) for name in visits}
    bare = times.pop("bare")[:, 0]
    yield f"the bare title: {np.median(bare):.0f} ms"
    for name, table in times.items():
        for selector, column in zip(visits[name][1], table.T, strict=True):
            yield f"{name}, {selector}: {_spread(column / bare)}, {np.median(column):.0f} ms"


def internals():
    """The front page's first picture, and its bytes, without each thing that we do for speed."""
    removals = {
        "everything": "",
        "without the tag that names the run": "server.opening_run = lambda r: ''",
        "without anything in the head": "internals.HeadInjector = lambda app, **options: app",
        "without the cache of Streamlit's files": "internals.FILES_FOLDER = 'none/'",
    }
    with ExitStack() as stack:
        folder, addresses = Path(stack.enter_context(tempfile.TemporaryDirectory())), {}
        for label, removal in removals.items():
            (script := folder / f"app{len(addresses)}.py").write_text(WITHOUT.format(str(ROOT), removal))
            addresses[label] = stack.enter_context(streamlit_run(script)) + "?seed=1"
        browser = stack.enter_context(chromium())
        rounds = [
            [_first_visit(browser, each, ["[data-painted]"]) for each in addresses.values()]
            for _ in range(REPEATS + 1)
        ]
        times = np.transpose(rounds[1:])[0]
        for (label, address), column in zip(addresses.items(), times, strict=True):
            with browser.new_context(**SCREEN) as context:
                (page := context.new_page()).goto(address)
                page.wait_for_selector(READY)
                sizes = page.evaluate(
                    "performance.getEntriesByType('resource').map((each) => each.transferSize)"
                )
            yield f"{label}: {_spread(column / times[0])}, {sum(sizes) / 1e6:.1f} MB"


def _answered(page, act):
    """Milliseconds from the last key or release to the frame that shows the new run."""
    page.evaluate(
        """() => {
          const next = Number(document.querySelector(".pmc-player").dataset.ready) + 1;
          const ready = seen(`[data-ready="${next}"]`);
          // Once it has painted the charts in view, a player takes `data-ready` away until the rest are done.
          const painted = seen(".pmc-player:not([data-ready])");
          window.answer = Promise.race([ready, painted]).then((time) => time - acted);
        }"""
    )
    act()
    wait = page.evaluate("answer")
    time.sleep(1)
    return wait


def change():
    """A new seed on the front page, and a released handle, each against the same at the release."""

    def new_seed(page, seed):
        (box := page.get_by_label("Seed", exact=True)).fill(str(seed))
        return _answered(page, lambda: box.press("Enter"))

    with ExitStack() as stack:
        folder, browser = (
            Path(stack.enter_context(tempfile.TemporaryDirectory())),
            stack.enter_context(chromium()),
        )
        pages = [browser.new_page(**SCREEN) for _ in range(2)]
        addresses = stack.enter_context(released(folder)), stack.enter_context(serving())[0]
        for page, address in zip(pages, addresses, strict=True):
            page.add_init_script(WATCH)
            page.goto(address + "?frame=15")
            page.wait_for_selector(READY)
        time.sleep(8)
        actions = {
            "a new seed": lambda page, k: new_seed(page, 100 + k),
            "the start of α": lambda page, k: _answered(
                page, lambda: drag(page, handle(page, "alpha"), 0, 4)
            ),
            "a kernel's scale": lambda page, k: _answered(
                page, lambda: drag(page, handle(page, "kernels"), 3, 0)
            ),
        }
        for label, act in actions.items():
            old, new = np.transpose([[act(page, k) for page in pages] for k in range(REPEATS + 1)][1:])
            yield f"{label}: {_spread(new / old)}, {np.median(new):.0f} ms against {np.median(old):.0f} ms"


def sizes():
    """A notebook with three players, and the whole static site."""
    for label, names, changes in (
        ("the front page, the playground and AMIS", ("front", "playground", "amis"), {}),
        ("three in 3-d", ["simplex"] * 3, {"style": "3d"}),
    ):
        size = sum(len(pmc.show(run_lesson(name, **changes))._repr_html_().encode()) for name in names)
        yield f"a notebook of {label}: {size / 1e6:.1f} MB"
    with tempfile.TemporaryDirectory() as folder:
        began = time.monotonic()
        yield f"the site: {write_site(Path(folder)) / 1e6:.0f} MB, in {time.monotonic() - began:.0f} s"


BENCHMARKS = (first_picture, internals, change, sizes)
