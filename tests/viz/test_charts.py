"""The numbers on screen are the run's own."""

import base64
import json
import re
from collections import Counter

import numpy as np
import pytest

import pmc_core as pmc
from pmc_core.lessons import run_lesson
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.pmc.front import experiment as front
from pmc_core.lessons.pmc.front.charts import draw
from pmc_core.viz.board import Rounded
from pmc_core.viz.marks.points import Particles
from pmc_core.viz.packing import pack, pack_16_bit
from pmc_core.viz.scripts import bundle
from pmc_core.viz.simplex_chart import CORNERS, alpha_at


def unpacked(array):
    return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])


def test_the_front_page_draws_its_runs():
    result = front.run(front.FrontSettings(n=500), silent)
    charts = {chart.title: chart for chart in draw(result).charts}
    for label, method in zip(["D-kernel", "Rao-Blackwell"], result.methods, strict=True):
        lines = [mark.y for mark in charts[f"{label}: α"].marks if mark.symbol]
        np.testing.assert_array_equal(np.transpose(lines), method.run.alphas)
        path = next(mark for mark in charts["KL over the simplex"].marks if mark.name == label)
        np.testing.assert_allclose(np.column_stack([path.x, path.y]), method.run.alphas @ CORNERS, atol=1e-12)
        particles = next(mark for mark in charts[label].marks if isinstance(mark, Particles))
        assert np.isin(particles.x[-1], method.run.sample.points[:, 0]).all()


def test_a_click_is_read_as_the_alpha_drawn_there():
    surface = front.FrontSettings().setup().objective().surface()
    np.testing.assert_allclose(alpha_at(surface, 3, *[0.2, 0.5, 0.3] @ CORNERS), [0.2, 0.5, 0.3])
    assert alpha_at(surface, 3, 0, 0.8) is None


def test_a_face_is_labelled_as_one():
    assert "face of kernels 7, 8, 9" in run_lesson("simplex/ten-kernels", n=500).board.charts[0].note


@pytest.mark.parametrize("values", [[1.5, -2, 300], [1e6, 1e6 + 1e-3]])
def test_packing_keeps_the_digits_that_matter(values):
    np.testing.assert_allclose(np.diff(unpacked(pack(values))), np.diff(values), rtol=1e-5)


def test_coarse_packing_keeps_four_digits_of_the_range_and_marks_gaps():
    array = pack_16_bit([-3, np.nan, 0.123456, 7])
    levels = unpacked(array).astype(float)
    assert levels[1] == 0
    values = array["low"] + (levels[[0, 2, 3]] - 1) * array["step"]
    np.testing.assert_allclose(values, [-3, 0.123456, 7], atol=1e-4)


def test_names_are_not_markup_to_plotly():
    kernels = "<b>a</b>: gaussian walk; b: cauchy walk; c: student walk"
    screens = json.loads(run_lesson("simplex", kernels=kernels, style="3d").payload)["screens"]
    shown = screens[0][0]["scene"]["data"][1]["text"][0]
    assert shown.replace("\N{ZERO WIDTH SPACE}", "") == "<b>a</b>" and "<b>" not in shown


def test_runs_that_differ_only_in_their_seed_share_their_static_layers():
    first, second = (run_lesson("front", n=300, seed=seed).payload.split(b"\n") for seed in (1, 2))
    assert first[0] == second[0] and len(first[0]) > 50_000 and first[1] != second[1]


def test_a_notebook_carries_plotly_only_for_3d():
    flat, raised = (pmc.show(run_lesson("simplex", style=style)).html for style in ("contours", "3d"))
    assert len(flat) < 700_000 and 1_500_000 < len(raised) < 2_400_000


@pytest.mark.parametrize("entry", ["pages/offline.js", "pages/site.js"])
def test_the_joined_script_declares_each_name_once(entry):
    names = re.findall(r"^(?:async )?(?:const|let|class|function) (\w+)", bundle(entry), re.MULTILINE)
    assert len(names) > 50 and [name for name, count in Counter(names).items() if count > 1] == []


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.23456, 0.04, "1.23"),
        (1.23456, 0.014, "1.235"),
        (-0.001, 0.3, "0.0"),
        (123456.7, 300, "123,500"),
        (1.23456e-20, 3e-23, "1.235e−20"),
    ],
)
def test_a_number_stops_where_its_error_begins(value, error, text):
    assert Rounded(value, error).text == text and Rounded(value, error) == value
