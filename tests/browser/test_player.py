from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests.harness import free_port, serving

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)

PICTURES = "[...document.querySelectorAll('.pmc-marks')].map(canvas => canvas.toDataURL())"
X_RANGE = "document.querySelector('.pmc-plot')._fullLayout.xaxis.range"
NO_WEBGL = """const original = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind.includes("webgl") ? null : original.call(this, kind, ...rest);
};"""


def at_frame(page, frame):
    expect(page.locator(".pmc-player")).to_have_attribute("data-frame", str(frame))


def test_playing_and_stepping_move_every_chart_and_send_nothing(app, visit):
    page = visit(app)
    at_frame(page, 15)
    assert page.evaluate("document.querySelectorAll('.pmc-panel')[4].getBoundingClientRect().bottom") <= 720
    sent, last = len(page.sent), page.evaluate(PICTURES)
    for key, frame in [
        ("ArrowLeft", 14),
        ("PageUp", 13),
        ("PageDown", 14),
        ("ArrowRight", 15),
        ("ArrowRight", 15),
    ]:
        page.keyboard.press(key)
        at_frame(page, frame)
    page.get_by_label("Frame").fill("2")
    assert all(now != then for now, then in zip(page.evaluate(PICTURES), last, strict=True))
    page.get_by_label("Step forward").click()
    page.get_by_label("Step back").click()
    at_frame(page, 2)
    page.get_by_label("Speed").select_option("4")
    page.locator("h1").click()
    page.keyboard.press("Space")
    at_frame(page, 15)
    assert page.evaluate(PICTURES) == last
    page.get_by_label("Speed").select_option("0.5")
    page.get_by_label("Play", exact=True).click()
    page.get_by_label("Pause").click()
    assert len(page.sent) == sent


def test_zoom_survives_a_step_and_a_new_run_reuses_the_charts(app, visit):
    page = visit(app)
    whole, box = page.evaluate(X_RANGE), page.locator(".pmc-plot").first.bounding_box()
    page.mouse.move(box["x"] + 100, box["y"] + 40)
    page.mouse.down()
    page.mouse.move(box["x"] + 200, box["y"] + 120, steps=4)
    page.mouse.up()
    page.wait_for_function(f"{X_RANGE}[0] > {whole[0] + 0.1}")
    zoomed = page.evaluate(X_RANGE)
    page.keyboard.press("ArrowLeft")
    at_frame(page, 14)
    assert page.evaluate(X_RANGE) == zoomed
    page.get_by_text("Overlay 20 seeds", exact=True).click()
    expect(page.locator(".pmc-player")).to_have_attribute("data-ready", "2")
    assert "bands=true" in page.url


def test_a_deep_link_opens_cold_under_a_base_path_and_again_after_a_restart(browser, visit):
    port = free_port()
    with serving(port=port, base="course/pmc") as (address, _):
        page = visit(address + "simplex?seed=3")
        box = page.locator(".pmc-plot").first.bounding_box()
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        expect(page.get_by_text("of 2 paths")).to_be_visible()
        link, verdict = page.url, page.get_by_test_id("stAlert").text_content()
        shares = [float(share) for share in parse_qs(urlsplit(link).query)["starts"][0].split(",")]
        assert shares[0] == pytest.approx(shares[1], abs=0.03) and min(shares) > 0.15
        page.close()
    with serving(port=port, base="course/pmc"):
        expect(visit(link).get_by_test_id("stAlert")).to_have_text(verdict)


def test_the_surface_in_3d_and_without_webgl(app, visit):
    page = visit(app + "simplex?style=3d")
    page.keyboard.press("ArrowLeft")
    page.wait_for_function("document.querySelector('.pmc-plot').data.at(-1).x.length === 15")
    expect(
        visit(app + "simplex?style=3d", NO_WEBGL).get_by_text("3-d needs WebGL, which is off")
    ).to_be_visible()


def test_a_dark_phone_stacks_the_charts(app, visit):
    page = visit(
        app, viewport={"width": 390, "height": 844}, color_scheme="dark", is_mobile=True, has_touch=True
    )
    boxes = [panel.bounding_box() for panel in page.locator(".pmc-panel").all()]
    assert all(box["width"] > 330 and box["x"] + box["width"] <= 390 for box in boxes)
    assert page.evaluate("document.querySelector('.pmc-plot').layout.font.color") == "#f0f2f6"
