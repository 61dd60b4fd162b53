"""A printed page has the frame on show, legibly and on white, whatever the window and the theme."""

import ctypes
import math

import numpy as np
import pypdfium2
import pytest

from pmc_core.lessons import run_lesson
from pmc_core.publish.export import lesson_page
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import INK, PINK
from pmc_core.viz.scene import Scene
from tests.browser.figure import (
    PHONE,
    at_frame,
    drag,
    handle,
    has_run,
    is_of,
    offline_page,
    pictures,
    pixels_of,
)

pytestmark = pytest.mark.xdist_group("browser")

DARK_PROJECTOR = {"viewport": {"width": 1920, "height": 1080}, "color_scheme": "dark"}


@pytest.fixture(scope="module")
def offline(tmp_path_factory):
    file = tmp_path_factory.mktemp("printing") / "front.html"
    file.write_text(lesson_page(run_lesson("front"), ask_prediction=False), encoding="utf-8")
    return file.as_uri()


def printed(page, **paper):
    return list(pypdfium2.PdfDocument(page.pdf(print_background=True, **paper)))


def words_on(sheet):
    return sheet.get_textpage().get_text_range()


def smallest_type(sheet):
    """In points."""
    sizes, size = [], ctypes.c_float()
    for text in sheet.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_TEXT], max_depth=1):
        pypdfium2.raw.FPDFTextObj_GetFontSize(text.raw, size)
        sizes.append(size.value * math.hypot(text.get_matrix().c, text.get_matrix().d))
    return min(sizes)


def check_legible(sheets):
    for sheet in sheets:
        grey = np.asarray(sheet.render().to_pil().convert("L"))
        assert np.median(grey) == 255 and grey.min() < 100 and smallest_type(sheet) >= 8
        assert not any(control in words_on(sheet) for control in ("Preset", "Present", "Leave", "Next:"))


@pytest.mark.parametrize("place", ["app", "offline"])
def test_presenting_prints_the_screen_on_show_on_one_page(request, visit, place):
    page = visit(request.getfixturevalue(place) + "?present=true&frame=7", **DARK_PROJECTOR)
    for paper in ({"format": "A4", "landscape": True}, {"format": "Letter"}):
        (sheet,) = printed(page, **paper)
        check_legible([sheet])
        assert "Iteration 7 of 15" in words_on(sheet) and words_on(sheet).count("too wide") == 4
        assert "Effective sample size" not in words_on(sheet)


@pytest.mark.parametrize("window", [DARK_PROJECTOR, PHONE], ids=["dark-projector", "phone"])
def test_a_page_prints_legibly_and_leaves_the_screen_as_it_was(app, visit, window):
    page = visit(app + "?frame=15", **window)
    handle(page, "alpha").scroll_into_view_if_needed()
    drag(page, handle(page, "alpha"), 0, 20)
    has_run(page, 2)
    page.mouse.move(0, 0)
    before = pictures(page)
    sheets = printed(page, format="A4")
    check_legible(sheets)
    assert len(sheets) <= 2 and "ESS" in words_on(sheets[0])
    assert pictures(page) == before and page.locator(".pmc-printed").count() == 0


def test_playing_goes_on_after_printing(offline, visit):
    page = visit(offline + "?frame=12", color_scheme="dark")
    page.keyboard.press(" ")
    printed(page)
    at_frame(page, 15)


def test_a_3d_chart_prints_in_dark_ink(visit, tmp_path):
    dot = {"type": "scatter3d", "x": [0], "y": [0], "z": np.zeros(1), "marker": {"color": INK, "size": 30}}
    scene = Scene([dot], {"scene": {}})
    board = Board([[Chart("dot", "A dot", Axis(), Axis(), width=6, scene=scene)]])
    (sheet,) = printed(visit(offline_page(tmp_path, board), color_scheme="dark"))
    (picture,) = sheet.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
    assert pixels_of(INK, picture.get_bitmap().to_pil()) > 2000


def test_a_printed_curve_is_on_its_axes(app, visit):
    sheet = printed(visit(app + "?preset=stays-put&frame=7"), format="A4")[0]
    text, ink = sheet.get_textpage(), np.asarray(sheet.render(scale=4).to_pil().convert("RGB"), dtype=int)

    def place(words, after=0):
        index, _ = text.search(words, index=after, match_case=True).get_next()
        _, bottom, _, top = (4 * side for side in text.get_charbox(index))
        return index, round(len(ink) - (bottom + top) / 2)

    # The D-kernel keeps its second share, 0.6. Its curve must lie by the tick that says so.
    title, top = place("D-kernel: α")
    (_, low), (_, tick) = place("0.2", title), place("0.6", title)
    rows, _ = np.nonzero(is_of(PINK, ink[top + 30 : low, : len(ink[0]) // 4]))
    assert abs(top + 30 + np.median(rows) - tick) < 0.1 * (low - tick)
