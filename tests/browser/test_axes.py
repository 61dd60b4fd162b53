"""The ticks say what they mark, at any size of number."""

import numpy as np
import pytest

from pmc_core.viz.scripts import bundle
from tests.browser.figure import X_RANGE, zoom_in

pytestmark = pytest.mark.xdist_group("browser")
WRITTEN = """window.written = [];
const write = CanvasRenderingContext2D.prototype.fillText;
CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
  written.push({ text, font: this.font, colour: this.fillStyle });
  write.call(this, text, ...rest);
};"""


@pytest.mark.parametrize("log", [False, True])
def test_ticks_are_few_inside_their_range_and_read_as_their_values(browser, log):
    rng = np.random.default_rng(0)
    if log:
        lows, spans = rng.uniform(-40, 30, 1000) * rng.random(1000) ** 3, 10 ** rng.uniform(-2, 2, 1000)
    else:
        spans = 10 ** (rng.uniform(-25, 25, 1000) * rng.random(1000) ** 2)
        lows = spans * rng.normal(size=1000) * 10 ** rng.choice([0, 0, 2, 10], 1000)
    cases = np.column_stack([lows, lows + spans, rng.integers(1, 14, 1000)]).tolist()
    page = browser.new_page()
    page.add_script_tag(content=bundle("charts/ticks.js"))
    script = "([cases, log]) => cases.map(([a, b, room]) => ticksOf({log, visible: true}, [a, b], room))"
    for (low, high, _), ticks in zip(cases, page.evaluate(script, [cases, log]), strict=True):
        values = np.array([float(tick["text"].replace("−", "-").replace(",", "")) for tick in ticks])
        places = (np.log10(values) if log else values) - low
        assert 2 <= len(ticks) <= 11 and (np.diff(values) > 0).all(), (low, high, ticks)
        assert values == pytest.approx([tick["value"] for tick in ticks], rel=1e-13, abs=0)
        assert (abs(places / (high - low) - 0.5) < 0.501).all()
    page.close()


def test_axes_are_legible_in_the_dark_and_need_no_plotly(app, visit):
    page = visit(app + "?frame=15", WRITTEN, color_scheme="dark")
    written = page.evaluate("written")
    assert {"iteration", "0.5", "15"} <= {each["text"] for each in written}
    assert all(float(each["font"].split("px")[0]) >= 13 and each["colour"] > "#e0" for each in written)
    assert page.evaluate("window.Plotly") is None


def test_a_double_click_undoes_a_zoom(app, visit):
    page = visit(app + "?frame=15")
    whole = page.evaluate(X_RANGE)
    zoom_in(page)
    page.locator(".pmc-axes").first.dblclick(position={"x": 20, "y": 20})
    assert page.evaluate(X_RANGE) == whole
