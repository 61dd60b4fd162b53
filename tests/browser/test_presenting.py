"""Presenter mode and accessibility."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.figure import PHONE, at_frame, drag, handle, has_run, player, query

pytestmark = pytest.mark.xdist_group("browser")

PROJECTOR = {"viewport": {"width": 1920, "height": 1080}}
SMALLEST_TEXT = """() => {
  const walker = document.createTreeWalker(document.querySelector(".pmc-player"), NodeFilter.SHOW_TEXT);
  const sizes = [];
  for (let node; (node = walker.nextNode()); ) {
    const isSeen = node.data.trim() && node.parentElement.checkVisibility();
    if (isSeen) sizes.push(parseFloat(getComputedStyle(node.parentElement).fontSize));
  }
  return Math.min(...sizes);
}"""


def seen_panels(page):
    return [panel.bounding_box() for panel in page.locator(".pmc-panel:visible").all()]


def test_presenter_mode_fills_the_screen_and_follows_a_clicker(app, visit):
    page = visit(app + "?present=true", **PROJECTOR)
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    expect(page.get_by_label("Play", exact=True)).to_be_visible()
    at_frame(page, 0)
    for panels in (5, 3):
        boxes = seen_panels(page)
        assert len(boxes) == panels and 1040 < max(box["y"] + box["height"] for box in boxes) <= 1080
        page.wait_for_function(f"({SMALLEST_TEXT})() >= 20")
        page.keyboard.press("ArrowDown")
    page.keyboard.press("PageDown")
    at_frame(page, 1)
    drag(page, handle(page, "alpha"), 0, 60)
    has_run(page, 2)
    assert query(page)["present"] == "true"
    page.keyboard.press("PageUp")
    at_frame(page, 0)

    page.get_by_label("Enlarge: KL over the simplex").press("Enter")
    (box,) = seen_panels(page)
    assert box["width"] > 1800 and box["height"] > 800
    page.keyboard.press("Escape")
    assert len(seen_panels(page)) == 5
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("stSidebar")).to_be_visible()
    assert "present" not in query(page) and "alpha" in query(page)
    page.keyboard.press("p")
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    page.get_by_role("button", name="Leave").click()
    page.get_by_role("button", name="Present").click()
    drag(page, handle(page, "alpha"), 0, -30)
    has_run(page, 3)
    assert query(page)["present"] == "true"
    page.keyboard.press("ArrowRight")
    at_frame(page, 1)


@pytest.mark.parametrize(
    ("link", "theme"),
    [("?frame=15", "light"), ("?frame=15", "dark"), ("importance?view=resampling", "light")],
)
def test_axe_finds_nothing_serious_and_no_text_is_small(app, visit, link, theme):
    page = visit(app + link, color_scheme=theme)
    found = Axe().run(page, ".pmc-player").response["violations"]
    serious = [each for each in found if each["impact"] in {"serious", "critical"}]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == []
    assert page.evaluate(SMALLEST_TEXT) >= 13


def test_a_dark_phone_stacks_the_charts_under_controls_that_stay_in_reach(app, visit):
    page = visit(app + "?frame=2", color_scheme="dark", **PHONE)
    assert all(box["width"] > 330 and box["x"] + box["width"] <= 390 for box in seen_panels(page))
    page.locator(".pmc-panel").last.scroll_into_view_if_needed()
    expect(page.get_by_label("Step forward")).to_be_in_viewport()
    page.get_by_label("Step forward").tap()
    expect(player(page)).to_have_attribute("data-frame", "3")
    expect(page.locator(".pmc-panel").last).to_be_in_viewport()
