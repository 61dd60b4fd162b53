"""What is sent, when it shows, and what a visitor sees of a server that is past its capacity."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.figure import PHONE, drag, handle, has_run, pictures, query, set_seed
from tests.harness import streamlit_run

pytestmark = pytest.mark.xdist_group("browser")
# The app, with a scheduler that is full while a file is there.
CROWDED = """
if __name__ != "__mp_main__":
    import sys
    from pathlib import Path
    sys.path.insert(0, {root!r})
    import streamlit as st
    from pages.kit import server
    from pmc_core.server import cache, scheduler

    def run(task, watch, usual=cache.SCHEDULER.run):
        if Path({flag!r}).exists():
            raise scheduler.ServerBusy
        return usual(task, watch)

    cache.SCHEDULER.run = run
    shell = Path({root!r}) / "pages/kit/shell.py"
    app = st.App(shell, routes=server.routes(), middleware=server.middleware())
"""
PLACES = """window.places = new Set();
(function note() {
  const boxes = [...document.querySelectorAll("[data-painted] .pmc-marks")].slice(0, 5);
  const place = (box) => Object.values(box.getBoundingClientRect().toJSON()).map(Math.round);
  if (boxes.length) places.add(String(boxes.map(place)));
  requestAnimationFrame(() => setTimeout(note));
})();"""


@pytest.mark.parametrize("screen", [{}, PHONE], ids=["projector", "phone"])
def test_nothing_moves_once_the_first_picture_shows(app, visit, screen):
    page = visit(app + "?frame=0", PLACES, **screen)
    expect(page.get_by_label("Seed", exact=True)).to_be_attached()
    page.wait_for_selector(".katex", state="attached")
    assert page.evaluate("places.size") == 1 and page.locator(".pmc-preview").count() == 0


def test_the_first_picture_does_not_wait_for_streamlit(app, browser):
    with browser.new_context() as context:
        (page := context.new_page()).route_web_socket("**/stream", lambda socket: None)
        page.goto(app + "?frame=3")
        expect(page.locator(".pmc-player[data-painted]")).to_have_attribute("data-frame", "3")
        expect(page.locator(".pmc-preview")).to_have_count(0)  # it gives way to whatever Streamlit has to say


def test_a_new_seed_does_not_send_the_static_layers_again(app, visit):
    page, received = visit(app + "?frame=15"), []
    page.on("response", lambda response: "pmc-runs" in response.url and received.append(response))
    page.reload()
    has_run(page, 1)
    before = pictures(page)
    set_seed(page, 21)
    has_run(page, 2)
    assert [b'{"staticLayers":[' in response.body() for response in received] == [True, False]
    assert pictures(page)[0] != before[0]
    set_seed(page, 1)
    has_run(page, 3)
    assert pictures(page) == before


def test_a_drag_shows_its_run_while_streamlit_is_silent_and_the_page_then_follows(app, visit):
    hold = """window.held = null;
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (data) {
      if (held) held.push(() => send.call(this, data));
      else send.call(this, data);
    };"""
    page = visit(app + "importance?seed=3", hold)
    expect(page.locator("[data-test-script-state=notRunning]")).to_be_attached()
    page.evaluate("held = []")
    for count, (setting, dx) in enumerate((("centre", -30), ("scale", 20)), 2):
        drag(page, handle(page, setting), dx, 0)
        expect(page.locator(".pmc-player[data-ahead]")).to_have_attribute("data-ready", str(count))
    shown = pictures(page)
    assert query(page) == {"seed": "3"} and "WebSocket()" in page.evaluate("String(WebSocket)")
    page.evaluate("() => { const all = held; held = null; all.forEach((send) => send()); }")
    has_run(page, 3)
    assert {"centre", "scale"} <= query(page).keys() and pictures(page) == shown


def test_a_run_that_fails_to_load_says_so_and_is_tried_again(app, browser):
    with browser.new_context() as context:
        (page := context.new_page()).route("**/pmc-runs/**", lambda route: route.abort())
        page.goto(app + "importance?seed=4")
        expect(page.get_by_text("The charts could not load")).to_be_visible()
        page.unroute("**/pmc-runs/**")
        has_run(page, 1)
        expect(page.get_by_text("The charts could not load")).to_be_hidden()


def test_a_busy_server_keeps_the_picture_and_tries_again_by_itself(browser, visit, tmp_path, pytestconfig):
    flag = tmp_path / "full"
    (script := tmp_path / "crowded.py").write_text(
        CROWDED.format(root=str(pytestconfig.rootpath), flag=str(flag))
    )
    with streamlit_run(script) as address:
        page = visit(address + "?frame=15")
        busy, before = page.get_by_text("The server is busy"), pictures(page)
        flag.touch()
        set_seed(page, 2)
        expect(busy).to_contain_text("The picture below is of the run before")
        expect(page.get_by_text("You can believe").locator("visible=true")).to_have_count(0)
        assert len(pictures(page)) == len(before)
        flag.unlink()
        has_run(page, 2)
        expect(busy).to_have_count(0)
        flag.touch()
        drag(page, handle(page, "alpha"), 0, 20)
        expect(busy).to_be_visible()
        flag.unlink()
        has_run(page, 3)
        assert query(page).keys() == {"seed", "alpha"}
        page.close()


def test_a_long_run_fades_the_old_one_and_can_be_stopped(app, visit):
    page = visit(app + "playground?n=200000&iterations=2&frame=2")
    before = pictures(page)
    page.get_by_text("More settings").click()
    (box := page.get_by_label("Iterations T", exact=True)).fill("300")
    box.press("Enter")
    expect(page.locator(".pmc-screens")).to_have_css("opacity", "0.4")
    page.get_by_role("button", name="Stop", exact=True).click()
    expect(page.get_by_role("progressbar")).to_be_hidden()
    expect(page.get_by_text("You stopped the run. The picture below")).to_be_visible()
    expect(page.get_by_text("You can believe").locator("visible=true")).to_have_count(0)
    assert len(pictures(page)) == len(before) > 0
    page.get_by_role("button", name="Run again").click()
    page.get_by_role("button", name="Stop", exact=True).click()
    page.get_by_role("button", name="Back to the last result").click()
    expect(box).to_have_value("2")
    expect(page.locator(".pmc-player")).to_have_css("opacity", "1")


def test_a_first_run_that_is_stopped_leaves_a_way_on(app, visit):
    page = visit(app + "?frame=0")
    page.goto(app + "arena?replicates=60")
    page.get_by_role("button", name="Stop", exact=True).click()
    expect(page.get_by_role("button", name="Run again")).to_be_visible()
    expect(page.get_by_role("link", name="All lessons")).to_be_visible()


def test_stop_ends_a_slow_drags_run_and_undo_takes_the_drag_back(app, visit):
    page = visit(app + "playground?n=200000&iterations=60&frame=2")
    with page.expect_request(re.compile("_drags")) as asked:
        drag(page, handle(page, "kernels"), 30, 0)
    page.get_by_role("button", name="Stop", exact=True).click()
    expect(page.get_by_text("You stopped the run")).to_be_visible()
    assert (answer := asked.value.response()) is None or answer.status == 204  # closed, or refused as busy
    has_run(page, 1)
    assert "kernels" in query(page)
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("You stopped the run")).to_be_hidden()
    assert "kernels" not in query(page)


def test_a_drag_survives_a_switch_of_view_before_its_run_is_made(app, visit):
    page = visit(app + "playground?n=100000")
    drag(page, handle(page, "kernels"), 30, 0)
    page.get_by_text("Slow motion", exact=True).click()
    expect(page).to_have_url(re.compile("view=slow-motion.*kernels="))
