"""Each kind of mark takes only its own fields, and only arrays that agree."""

from pathlib import Path

import numpy as np
import pytest

from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.packing import StaticLayers

X, ROWS, BOX = np.arange(3.0), np.arange(12.0).reshape(4, 3), np.array([[0.0, 3], [10, 12]])
XY = np.stack([ROWS, -ROWS], axis=-1)
RED = "#ff0000"


@pytest.fixture
def chart():
    return Chart("test", "A test", Axis(), Axis())


@pytest.mark.parametrize(
    ("add", "field"),
    [
        (lambda chart: chart.line(X, X, RED, size=5), "size"),
        (lambda chart: chart.line(X, X, RED, widht=5), "widht"),
        (lambda chart: chart.points(X, X, RED, dash="dot"), "dash"),
        (lambda chart: chart.histogram([0, 1], [1], RED, symbol="star"), "symbol"),
        (lambda chart: chart.area(XY, RED, reveal=np.arange(4)), "reveal"),
        (lambda chart: chart.arrows(XY, XY, RED, groups=ROWS), "groups"),
    ],
)
def test_a_field_of_another_kind_is_refused(chart, add, field):
    with pytest.raises(TypeError, match=field):
        add(chart)


@pytest.mark.parametrize(
    "add",
    [
        lambda chart: chart.line(X, X[:2], RED),
        lambda chart: chart.line(ROWS, ROWS[:2], RED),
        lambda chart: chart.line(X, ROWS[None], RED),
        lambda chart: chart.line(1, 1, RED),
        lambda chart: chart.line(X, ROWS, RED, reveal=np.arange(5)),
        lambda chart: chart.line(X, X, RED, reveal=np.arange(5), strength=np.ones(4)),
        lambda chart: chart.band(X, ROWS[:2], ROWS, RED),
        lambda chart: chart.points(X, X, RED, size=np.ones(2)),
        lambda chart: chart.points(X, ROWS, RED, groups=np.zeros((3, 3), int)),
        lambda chart: chart.particles(XY, XY[:, :2], RED),
        lambda chart: chart.image(BOX, ROWS, RED),
    ],
)
def test_arrays_that_disagree_are_refused(chart, add):
    with pytest.raises(ValueError, match=r"shape.*\("):
        add(chart)


def test_every_layer_has_the_fields_that_the_player_reads(chart):
    chart.line(X, X, RED)
    chart.band(X, 0, X, RED)
    chart.area(XY, RED)
    chart.points(X, X, RED)
    chart.particles(XY, XY, RED)
    chart.arrows(XY, XY, RED)
    chart.image(BOX, ROWS[None], RED)
    chart.regions(BOX, ROWS[None].astype(int))
    layers = [mark.layer(StaticLayers()) for mark in chart.marks]
    kinds = ["line", "band", "area", "points", "points", "arrow", "image", "regions"]
    assert [layer["kind"] for layer in layers] == kinds
    fields = {"name", "colour", "symbol", "dash", "width", "opacity", "sizes", "x", "y"}
    assert all(fields <= set(layer) for layer in layers)


def test_a_trace_has_its_frames_row_and_revealed_points(chart):
    chart.line(X, ROWS, RED, reveal=np.array([0, 1, 2, 3]))
    chart.points(X, ROWS, RED, size=ROWS + 1, keyframes=np.array([0, 1, 3]))
    chart.band(X, -ROWS, ROWS, RED, reveal=np.array([0, 1, 2, 3]))
    line, points, band = (mark.trace(2) for mark in chart.marks)
    assert (line["x"].tolist(), line["y"].tolist()) == ([0, 1], [6, 7])
    assert (points["y"].tolist(), points["marker"]["size"].tolist()) == ([9, 10, 11], [10, 11, 12])
    assert (band["x"].tolist(), band["y"].tolist()) == ([0, 1, 1, 0], [6, 7, -7, -6])


def test_arrows_are_not_joined_and_hidden_ones_are_left_out(chart):
    tails = np.array([[[0, 0], [np.nan, np.nan], [2, 2]]])
    chart.arrows(tails, np.full((1, 3, 2), 5.0), RED)
    np.testing.assert_array_equal(chart.marks[0].trace(0)["x"], [0, 5, np.nan, 2, 5, np.nan])


def test_a_heat_map_keeps_its_values_and_fills_its_box(chart):
    chart.image(BOX, np.array([ROWS, ROWS / 7]), RED)
    trace = chart.marks[0].trace(1)
    np.testing.assert_array_equal(trace["z"], ROWS / 7)
    assert (trace["x"].tolist(), trace["y"].tolist()) == ([0, 1, 2, 3], [10, 10.5, 11, 11.5, 12])


@pytest.mark.slow
def test_mypy_checks_a_marks_keywords(monkeypatch, tmp_path):
    mypy = pytest.importorskip("mypy.api")
    monkeypatch.chdir(Path(__file__).parents[2])
    script = tmp_path / "marks.py"
    script.write_text(
        "from pmc_core.viz.chart import Axis, Chart\n"
        "chart = Chart('a', 'A', Axis(), Axis())\n"
        "chart.line([0], [0], 'red', width=2)\n"
        "chart.line([0], [0], 'red', size=2)\n"
        "chart.points([0], [0], 'red', size='big')\n"
    )
    lines = mypy.run([str(script)])[0].splitlines()
    unknown, mistyped = (line for line in lines if "marks.py" in line and ": error:" in line)
    assert 'Unexpected keyword argument "size"' in unknown and 'Argument "size"' in mistyped
