"""A chart saves as SVG and as PNG, with all that the screen shows."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import BLUE, GREEN, INK, PINK
from tests.browser.figure import drag, handle, has_run, offline_page, pixels_of, zoom_in

pytestmark = pytest.mark.xdist_group("browser")


def saved(page, kind, title):
    page.get_by_label(f"Save: {title}").press("Enter")
    with page.expect_download() as started:
        page.get_by_label(f"Save as {kind}: {title}").press("Enter")
    return started.value.suggested_filename, started.value.path().read_bytes()


def saved_svg(page, title):
    return ElementTree.fromstring(saved(page, "SVG", title)[1])


def texts(svg):
    return [node.text for node in svg.iterfind(".//{*}text")]


def test_a_chart_saves_as_a_slide_with_its_marks_at_this_frame(app, visit):
    page, slides = visit(app + "?frame=1"), []
    for frame in (1, 15):
        page.get_by_label("Frame", exact=True).fill(str(frame))
        name, data = saved(page, "PNG", "Rao-Blackwell: α")
        assert name == "rao-blackwell-α.png"
        slides.append(Image.open(io.BytesIO(data)))
    assert slides[1].size == (1920, 1080)
    assert pixels_of(GREEN, slides[1]) > 4 * pixels_of(GREEN, slides[0]) > 0
    assert pixels_of(GREEN, slides[0].crop((0, 0, 1920, 200))) > 50  # its key
    assert pixels_of(BLUE, slides[1]) == 0


def test_an_svg_has_the_previous_run_and_the_tags_in_dark_ink(app, visit):
    page = visit(app + "?frame=15", color_scheme="dark")
    drag(page, handle(page, "alpha"), 0, 30)
    has_run(page, 2)
    svg = saved_svg(page, "KL over the simplex")
    assert {"start", "local", "mode jump", "too wide", "Rao-Blackwell"} <= set(texts(svg))
    assert {node.get("opacity") for node in svg.iterfind(f".//*[@stroke='{BLUE}']")} == {None, "0.28"}
    assert {node.get("fill") for node in svg.iterfind(".//{*}text")} == {INK}
    assert svg.find(f".//{{*}}g/*[@stroke='{INK}'][@stroke-dasharray]") is not None  # the exact path
    assert svg.find(".//{*}image") is None


def test_an_svg_keeps_the_zoom_and_holds_any_name_as_text(visit, tmp_path):
    name = "<script>alert(1)</script> & ]]>"
    chart = Chart("mine", "Mine", Axis("x\x01", (0, 100)), Axis(range=(0, 1), hidden=True), width=12)
    chart.line([0, 50, 60, 100], [0, 1, np.nan, 0], PINK, name)
    page = visit(offline_page(tmp_path, Board([[chart]])))
    assert "100" in texts(saved_svg(page, "Mine"))
    zoom_in(page)
    svg = saved_svg(page, "Mine")
    assert {name, "x\ufffd", "50"} <= set(texts(svg)) and "100" not in texts(svg)
    assert not re.search("NaN|Infinity|<script", ElementTree.tostring(svg, encoding="unicode"))


def test_the_menu_closes_on_escape_and_on_a_click_elsewhere(visit, tmp_path):
    page = visit(offline_page(tmp_path, Board([[Chart("mine", "Mine", Axis(), Axis())]])))
    for close in (lambda: page.keyboard.press("Escape"), lambda: page.mouse.click(900, 600)):
        page.get_by_label("Save: Mine").press("Enter")
        expect(page.get_by_label("Save as SVG: Mine")).to_be_visible()
        close()
        assert page.get_by_label("Save as SVG: Mine").is_hidden()
