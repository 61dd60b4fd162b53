"""Several groups of charts that show one run, in a handout and in the app."""

import pytest
from playwright.sync_api import expect

from pmc_core.publish.handout import handout_page
from tests.browser.figure import PHONE, at_frame, drag, handle, has_run, pull, query
from tests.harness import ROOT, streamlit_run

pytestmark = pytest.mark.xdist_group("browser")

PROSE = "\nSome text.\n" * 40
HANDOUT = f"""```pmc
front n=300 iterations=4 frame=2 charts=particles
```
{PROSE}
```pmc
charts=simplex,weights
```

```pmc
charts=alpha
```
{PROSE}
"""
PAGE = """
import streamlit as st
from pages.kit.page import show_page
from pmc_core.viz.standalone import chart_group

show_page("")
st.markdown("Some text.\\n\\n" * 30)
st.html(chart_group(["simplex", "ess"]))
"""
APP = """
if __name__ != "__mp_main__":
    import sys
    sys.path.insert(0, {root!r})
    import streamlit as st
    from pages.kit import server

    app = st.App({page!r}, routes=server.routes(), middleware=server.middleware())
"""
# Counts how often each canvas is cleared or resized, which comes before any painting.
COUNT_PAINTS = """const usual = CanvasRenderingContext2D.prototype.resetTransform;
CanvasRenderingContext2D.prototype.resetTransform = function () {
  this.canvas.paints = (this.canvas.paints ?? 0) + 1;
  usual.call(this);
};"""


def settled(page, expression):
    """Its value for each chart of each group, two display frames from now."""
    return page.evaluate(f"""async () => {{
      for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
      return [...document.querySelectorAll(".pmc-group .pmc-marks")].map((canvas) => {expression});
    }}""")


def pictures(page):
    return settled(page, "canvas.toDataURL()")


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    (source := tmp_path_factory.mktemp("groups") / "a.md").write_text(HANDOUT, encoding="utf-8")
    source.with_suffix(".html").write_text(handout_page(source, []), encoding="utf-8")
    return source.with_suffix(".html").as_uri()


def test_groups_share_the_frame_highlights_and_drags_and_cost_nothing_off_screen(visit, handout):
    page = visit(handout, COUNT_PAINTS, viewport={"width": 1280, "height": 800})
    titles = page.locator(".pmc-panel figcaption > strong").all_inner_texts()
    assert (
        titles[:2] == ["D-kernel", "Rao-Blackwell"] and len(titles) == 6 and titles[5] == "Rao-Blackwell: α"
    )
    page.get_by_label("Step forward").click()
    at_frame(page, 3)
    assert settled(page, "canvas.paints ?? 0") == [0] * 4

    page.locator(".pmc-group").first.evaluate("(group) => scrollTo(0, group.offsetTop - 50)")
    expect(page.get_by_label("Step back")).to_be_in_viewport()
    at_three = pictures(page)
    page.get_by_label("Step back").click()
    at_frame(page, 2)
    at_two = pictures(page)
    assert all(now != before for now, before in zip(at_two, at_three, strict=True))
    page.locator(".pmc-group").last.locator("button.pmc-legend-item").first.hover()
    assert page.locator(".pmc-player .pmc-highlighted").count() > 0
    page.mouse.move(0, 0)
    assert pictures(page) == at_two
    pull(page, handle(page, "alpha"), 0, 40)
    assert pictures(page)[3] != at_two[3]
    page.mouse.up()
    expect(page.locator(".pmc-group").first.get_by_text("the handle goes back")).to_be_in_viewport()

    page.evaluate("scrollTo(0, 0)")
    expect(page.locator(".pmc-player .pmc-controls")).to_be_in_viewport()
    expect(page.locator(".pmc-dock")).to_have_count(0)


def test_the_controls_follow_on_a_phone_and_the_page_does_not_move(visit, handout):
    page = visit(handout, **PHONE)
    height = page.evaluate("document.body.scrollHeight")
    page.locator(".pmc-group .pmc-panel").last.scroll_into_view_if_needed()
    expect(page.get_by_label("Step forward")).to_be_in_viewport()
    page.get_by_label("Step forward").tap()
    at_frame(page, 3)
    assert page.evaluate("document.body.scrollHeight") == height


def test_a_drag_in_a_group_of_the_app_changes_the_run(visit, tmp_path):
    (script := tmp_path / "page.py").write_text(PAGE)
    (app := tmp_path / "grouped.py").write_text(APP.format(root=str(ROOT), page=str(script)))
    with streamlit_run(app) as address:
        page = visit(address + "?n=300&iterations=4&frame=4")
        (group := page.locator(".pmc-group:has(.pmc-panel)")).scroll_into_view_if_needed()
        expect(page.locator(".pmc-dock").get_by_label("Step back")).to_be_in_viewport()
        before = pictures(page)
        drag(page, handle(group, "alpha"), 0, 40)
        has_run(page, 2)
        assert "alpha" in query(page) and pictures(page)[1] != before[1]
        page.close()
