"""Labels, tags, handles and tools keep clear of each other."""

import pytest

from tests.browser.figure import PHONE

pytestmark = pytest.mark.xdist_group("browser")

OVERLAPS = """() => [...document.querySelectorAll(".pmc-panel")].flatMap((panel) => {
  const parts = ".pmc-labels > span, .pmc-tag, .pmc-handle, .pmc-tools, .pmc-legend-item, strong";
  const boxes = [...panel.querySelectorAll(parts)].flatMap((node) =>
    [...node.getClientRects()].map((box) => ({ node, box, name: `${node.className} ${node.textContent}` })));
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
  // The data decide where a handle is, so two may meet.
  const mayMeet = (a, b) => a === b || (a.role === "slider" && b.role === "slider");
  return boxes.flatMap((one, i) => boxes.slice(0, i)
    .filter((other) => meet(one.box, other.box) && !mayMeet(one.node, other.node))
    .map((other) => [one.name, other.name]));
})"""


def test_nothing_overlaps_on_a_laptop(app, visit):
    page = visit(app + "?frame=15")
    assert page.locator(".pmc-labels").get_by_text("mode jump").is_visible()
    assert page.evaluate(OVERLAPS) == []


def test_nothing_overlaps_on_a_phone(app, visit):
    page = visit(app + "playground?frame=0", **PHONE)
    assert page.locator(".pmc-tag").get_by_text("mode jump").is_visible()
    assert page.evaluate(OVERLAPS) == []
    caption, modes = (page.locator(part).bounding_box() for part in (".pmc-caption", ".pmc-modes"))
    assert caption["y"] + caption["height"] <= modes["y"]
