import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from pmc_core.viz.palette import BLUE, PINK, VERMILION
from tests.browser.figure import X_RANGE, at_frame, has_run, pictures, player, word_in, zoom_in
from tests.harness import free_port, serving

pytestmark = pytest.mark.xdist_group("browser")

NO_WEBGL = """const original = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind.includes("webgl") ? null : original.call(this, kind, ...rest);
};"""


def test_the_front_page_plays_once_and_then_concludes(app, visit):
    page = visit(app)
    assert player(page).get_attribute("data-frame") in {"0", "1"}
    assert page.evaluate("document.querySelectorAll('.pmc-panel')[4].getBoundingClientRect().bottom") <= 720
    expect(page.get_by_text("Rao-Blackwell learnt").locator("visible=true")).to_have_count(0)
    page.get_by_label("Speed").select_option("4")
    at_frame(page, 15)
    expect(page.get_by_label("Play", exact=True)).to_be_visible()
    expect(page.locator("[aria-live] .pmc-line")).to_contain_text("Rao-Blackwell learnt")
    expect(page.locator(".pmc-line")).to_be_in_viewport()
    expect(page.get_by_test_id("stAlert").last).to_be_visible()


def test_with_reduced_motion_it_waits_and_its_steps_are_jumps(app, visit):
    page = visit(app, reduced_motion="reduce")
    expect(page.get_by_label("Play", exact=True)).to_be_visible()
    at_frame(page, 0)
    page.keyboard.press("PageDown")
    assert player(page).get_attribute("data-moving") is None
    at_frame(page, 1)


def test_playing_and_stepping_move_every_chart_and_send_nothing(app, visit):
    page = visit(app + "?frame=15")
    at_frame(page, 15)
    page.get_by_label("Speed").select_option("4")
    page.locator("h1").click()
    sent, last = len(page.sent), pictures(page)
    for key, frame in [("ArrowLeft", 14), ("PageUp", 13), ("PageDown", 14), ("ArrowRight", 15)]:
        page.keyboard.press(key)
        at_frame(page, frame)
    page.get_by_label("Frame", exact=True).fill("2")
    assert all(now != then for now, then in zip(pictures(page), last, strict=True))
    page.get_by_label("Step forward").click()
    page.get_by_label("Step back").click()
    at_frame(page, 2)
    page.locator("h1").click()
    page.keyboard.press("Space")
    at_frame(page, 15)
    assert pictures(page) == last
    page.get_by_label("Play", exact=True).click()
    page.get_by_label("Pause").click()
    assert len(page.sent) == sent


def test_a_particle_shows_its_weight_under_both_denominators(app, visit):
    page = visit(app + "?frame=3")
    page.get_by_label("Explain a particle").nth(1).press("Enter")
    tooltip = page.locator(".pmc-details:not(:empty)").text_content().replace("−", "-")
    number = r"([\d.e-]+)"
    target, own, plain = map(
        float, re.search(f"D-kernelω = {number} / {number} = {number}", tooltip).groups()
    )
    terms, blackwell = re.search(rf"Rao-Blackwellω = \S+ / \((.*?)\) = {number}", tooltip).groups()
    mixture = sum(float(share) * float(q) for share, q in re.findall(f"{number}×{number}", terms))
    assert (plain, float(blackwell)) == pytest.approx((target / own, target / mixture), rel=0.02)


def test_a_name_highlights_its_marks_from_the_legend_the_text_or_a_formula(app, visit):
    page = visit(app + "?frame=5")
    plain_pictures = pictures(page)
    page.get_by_role("button", name="mode jump").first.hover()
    expect(player(page)).to_have_attribute("data-highlighted", PINK)
    assert all(now != then for now, then in zip(pictures(page)[:3], plain_pictures, strict=False))
    page.mouse.move(*word_in(page, "Rao-Blackwell"))
    expect(player(page)).to_have_attribute("data-highlighted", BLUE)
    page.mouse.move(0, 0)
    assert pictures(page) == plain_pictures
    page.get_by_text("The maths").click()
    for _ in range(20):  # the section unfolds under the pointer
        page.locator(".katex-html [style*=color]").first.hover(force=True)
        if player(page).get_attribute("data-highlighted"):
            break
        page.wait_for_timeout(100)
    expect(player(page)).to_have_attribute("data-highlighted", VERMILION)


def test_zoom_survives_a_step_and_a_new_run_reuses_the_charts(app, visit):
    page = visit(app + "?frame=15")
    zoomed = zoom_in(page)
    page.keyboard.press("ArrowLeft")
    at_frame(page, 14)
    assert page.evaluate(X_RANGE) == zoomed
    page.get_by_text("Overlay 20 seeds", exact=True).click()
    has_run(page, 2)
    at_frame(page, 14)
    assert "bands=true" in page.url


def test_a_deep_link_opens_cold_under_a_base_path_and_again_after_a_restart(browser, visit):
    port = free_port()
    with serving(port=port, base="course/pmc") as (address, _):
        page = visit(address + "simplex?seed=3")
        box = page.locator(".pmc-axes").first.bounding_box()
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        expect(page.get_by_test_id("stAlert").get_by_text("of 2 paths")).to_be_visible()
        link, verdict = page.url, page.get_by_test_id("stAlert").text_content()
        shares = [float(share) for share in parse_qs(urlsplit(link).query)["starts"][0].split(",")]
        assert shares[0] == pytest.approx(shares[1], abs=0.03) and min(shares) > 0.15
        page.close()
    with serving(port=port, base="course/pmc"):
        expect(visit(link).get_by_test_id("stAlert")).to_have_text(verdict)


def test_the_surface_in_3d_and_without_webgl(app, visit):
    page = visit(app + "simplex?style=3d")
    page.keyboard.press("ArrowLeft")
    page.wait_for_function("document.querySelector('.pmc-scene').data.at(-1).x.length === 15")
    expect(
        visit(app + "simplex?style=3d", NO_WEBGL).get_by_text("3-d needs WebGL, which is off")
    ).to_be_visible()


def test_each_answer_of_the_verdict_has_its_icon(app, visit):
    page = visit(app + "?frame=15")
    expect(page.locator(".pmc-answer.pmc-holds").first).to_contain_text("●")
    expect(page.locator(".pmc-status")).not_to_contain_text("undefined")
