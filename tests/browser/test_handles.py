"""Every kind of handle, by mouse, by keyboard and by touch."""

import re
from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

from pmc_core.cli import main
from pmc_core.lessons.course import LESSONS
from pmc_core.publish.links import from_query
from tests.browser.figure import (
    PHONE,
    X_RANGE,
    at_frame,
    drag,
    handle,
    has_run,
    middle,
    pictures,
    player,
    pull,
    query,
    zoom_in,
)

pytestmark = pytest.mark.xdist_group("browser")

FRONT = "?n=500&iterations=5&frame=3"
# For each lesson: a quick link, and each handle's setting, part, and a move in pixels.
KINDS = {
    "front": ("n=500&iterations=5&frame=3", [("alpha", "0 1 2", 10, 40), ("kernels", "scale 0", 12, -12)]),
    "playground": ("preset=toy-1&n=300&iterations=3", [("kernels", "centre 1", 30, 0)]),
    "importance": ("n=200&runs=20", [("centre", "", -40, 0), ("scale", "", 30, 0)]),
    "resampling": ("", [("weights", "2", -30, 0), ("offset", "", 15, 0)]),
    "metropolis": ("steps=50&chains=10", [("start", "", 60, 0), ("scale", "", 40, 0)]),
    "gibbs": ("runs=5&budget=80", [("start", "", -40, -60), ("scale", "", 25, 10)]),
    "sojourns": ("paths=500", [("scale", "", 30, 0)]),
    "amis": ("stages=3&n=100", [("centre", "", 30, -30), ("spread", "", -25, 25)]),
    "filter-step": ("iterations=3", [("x1", "", -40, 30)]),
    "integral": ("runs=20", [("threshold", "", 40, 0)]),
    "by-hand": ("seed=2", [("points", "4", -30, 0)]),
    "tempering": ("n=200", [("x", "", 40, -30)]),
    "em": ("n=200", [("share", "", -90, 0)]),
}


def reading(locator):
    return [float(text.replace("−", "-")) for text in locator.get_attribute("aria-valuetext").split(", ")]


def in_the_link(page, name, setting, part):
    """The handle's numbers in a run of the page's address."""
    settings, complaints = from_query(LESSONS[name], query(page))
    assert complaints == []
    charts = LESSONS[name].report(settings).board.charts
    found = next(each for chart in charts for each in chart.handles if each.key == f"{setting}/{part}")
    return [slider.value for slider in found.sliders]


@pytest.mark.parametrize("name", KINDS)
def test_a_handle_answers_at_once_and_changes_its_setting_on_release(app, visit, name):
    link, moves = KINDS[name]
    page, runs = visit(f"{app}{LESSONS[name].page}?view={name}&{link}"), 1
    frame = player(page).get_attribute("data-frame")
    for setting, part, dx, dy in moves:
        locator = handle(page, setting, part)
        start, sent, before = reading(locator), len(page.sent), pictures(page)
        pull(page, locator, dx / 2, dy / 2)
        halfway = pictures(page)
        page.mouse.move(*np.add(middle(locator), (dx / 2, dy / 2)))
        assert before != halfway != pictures(page)
        dragged = reading(locator)
        assert dragged != start and len(page.sent) == sent
        page.mouse.up()
        has_run(page, runs := runs + 1)
        assert len(page.sent) == sent + 1 and reading(locator) == pytest.approx(dragged, abs=1e-3)
        found = in_the_link(page, name, setting, part)
        assert found == pytest.approx(dragged[-len(found) :], abs=1e-3)

        before = pictures(page)
        locator.press("ArrowRight")
        locator.press("ArrowRight")
        has_run(page, runs := runs + 1)
        assert in_the_link(page, name, setting, part)[0] > found[0] and pictures(page) != before
        at_frame(page, frame)


def test_a_drag_keeps_the_zoom_shows_the_previous_run_and_reaches_the_sidebar(app, visit):
    page = visit(app + FRONT)
    zoomed = zoom_in(page)
    drag(page, handle(page, "alpha"), 0, 900)
    has_run(page, 2)
    assert query(page)["alpha"].endswith(", 0.005")
    expect(page.locator("input[aria-label='Starting α']")).to_have_value(query(page)["alpha"])
    assert page.evaluate(X_RANGE) == pytest.approx(zoomed)
    with_previous_run = pictures(page)
    expect(page.get_by_text("Faint: the run before")).to_be_visible()
    assert with_previous_run[3] != pictures(visit(f"{page.url}&frame=3"))[3]


def test_quick_drags_end_on_the_last_one_and_escape_cancels_a_drag(app, visit):
    page = visit(app + "importance?seed=2")
    centre, scale = handle(page, "centre"), handle(page, "scale")
    wanted = {"centre": reading(centre)[0], "scale": reading(scale)[0]}
    for name, dx in (("centre", -30), ("scale", 20), ("centre", -30), ("centre", 15)):
        pull(page, handle(page, name), dx, 0)
        pictures(page)
        (value,) = reading(handle(page, name))
        page.mouse.up()
        assert (value - wanted[name]) * dx > 0
        wanted[name] = value
    expect(page.locator(".pmc-player[data-ready]:not([data-dragging], [data-ahead])")).to_be_visible()
    assert {name: in_the_link(page, "importance", name, "")[0] for name in wanted} == wanted
    sent = len(page.sent)
    pull(page, centre, 2000, 0)
    pictures(page)
    assert reading(centre) == [LESSONS["importance"].settings.specs()["centre"].high]
    page.keyboard.press("Escape")
    page.mouse.up()
    pictures(page)
    assert reading(centre) == [wanted["centre"]] and len(page.sent) == sent


def test_a_refused_change_puts_the_handle_back_and_says_why(app, visit):
    kernels = "a: gaussian independent centre=0.5 scale=0.002; b: gaussian walk scale=0.1"
    link = {"target": "typed", "formula": "-x", "bounds": "0 < x < 1", "kernels": kernels, "alpha": "1, 0"}
    page = visit(f"{app}playground?{urlencode(link)}&n=200&iterations=2")
    locator, address = handle(page, "kernels", "centre 0"), page.url
    drag(page, locator, -900, 0)
    expect(page.locator(".pmc-notice")).to_have_text(re.compile("The handle went back. .*zero"))
    has_run(page, 1)
    assert reading(locator) == [0.5] and page.url == address


def test_a_finger_drags_a_handle_and_does_not_scroll(app, visit):
    page = visit(app + "importance?seed=2", **PHONE)
    x, y = middle(handle(page, "centre"))
    touch = page.context.new_cdp_session(page)
    for kind, dx in (("touchStart", 0), ("touchMove", -20), ("touchMove", -60), ("touchEnd", None)):
        fingers = [] if dx is None else [{"x": x + dx, "y": y + dx / 2}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    has_run(page, 2)
    assert float(query(page)["centre"]) < 0
    assert page.locator("h1").bounding_box()["y"] > 40


def test_a_tap_explains_a_particle(app, visit):
    page = visit(app + "?frame=1", **PHONE)
    chart = page.locator(".pmc-body").first
    chart.scroll_into_view_if_needed()
    box = chart.bounding_box()
    page.touchscreen.tap(box["x"] + 0.65 * box["width"], box["y"] + 0.55 * box["height"])
    expect(page.locator(".pmc-details:not(:empty)")).to_contain_text("Rao-Blackwell")


def test_offline_a_handle_shows_what_it_can_and_then_goes_back(visit, tmp_path):
    assert main(["export", "importance", "-o", str(tmp_path / "lesson.html")]) == 0
    page = visit((tmp_path / "lesson.html").as_uri(), offline=True)
    locator, before = handle(page, "centre"), pictures(page)
    pull(page, locator, -50, 0)
    assert pictures(page)[2] != before[2]
    page.mouse.up()
    expect(page.locator(".pmc-notice")).to_contain_text("A new run needs the PMC Lab app")
    page.mouse.move(0, 0)
    assert reading(locator) == [1] and pictures(page) == before
