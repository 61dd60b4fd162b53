"""`pmc.figures` draws the run's own numbers, at the frame asked for."""

import numpy as np
import pytest

import pmc_core as pmc
from pmc_core.lessons import run_lesson
from pmc_core.viz.board import Board, Link, Rounded, Table
from pmc_core.viz.figures.board import board_figures
from pmc_core.viz.palette import kernel_style
from pmc_core.viz.simplex_chart import CORNERS
from tests.lessons.test_lessons import every_lesson

pytestmark = pytest.mark.filterwarnings("ignore::pmc_core.PmcWarning")

TARGET, START = pmc.Gaussian([1, -1], 1), pmc.StudentT([0, 0], 9, 4)
KERNELS = [pmc.RandomWalk(pmc.Gaussian([0, 0], variance)) for variance in (0.1, 2, 50)]
MODEL, SERIES = pmc.LinearGaussianModel(0.9, 1, 1, 1, 0, 1), [0.3, 1.1, np.nan, 0.7]
SIZES = {"n_particles": 400, "n_iterations": 3, "seed": 1}


def pmc_run(n_iterations):
    return pmc.run_pmc(TARGET, KERNELS, START, n_particles=300, n_iterations=n_iterations, seed=1)


def named(figure, name):
    return next(trace for trace in figure.data if trace.name == name)


@pytest.fixture(scope="module")
def run():
    return pmc_run(6)


@pytest.fixture(scope="module")
def front():
    return pmc.figures(run_lesson("front", n=300, alpha="0.2, 0.3, 0.5"), frame=2)


@pytest.mark.parametrize(("frame", "step"), [(None, 6), (0, 0), (np.int64(4), 4)])
def test_a_pmc_runs_figures_hold_its_numbers_at_the_frame(run, frame, step):
    figures, record = pmc.figures(run, frame=frame), run.history[step]
    np.testing.assert_array_equal([trace.y for trace in figures["alpha"].data], run.alphas[: step + 1].T)
    np.testing.assert_array_equal(figures["ess"].data[0].y, run.ess[: step + 1])
    np.testing.assert_array_equal(figures["weights"].data[1].y[::2], record.weight_histogram)
    np.testing.assert_array_equal(figures["proportions"].data[1].y, record.proportions)
    cloud = figures["particles"].data[0]
    np.testing.assert_array_equal(np.column_stack([cloud.x, cloud.y]), record.cloud)
    assert figures["alpha"].layout.title.subtitle.text == f"Step {step} of 6"


def test_particles_have_their_kernels_style_and_their_weights_size(run):
    marker = pmc.figures(run, frame=2)["particles"].data[0].marker
    assert list(zip(marker.color, marker.symbol, strict=True)) == [*map(kernel_style, run.cloud_kernels[2])]
    np.testing.assert_allclose(marker.size, np.clip(6 * np.sqrt(run.history[2].cloud_weights), 3, 30))


@pytest.mark.parametrize(("last", "frame", "step"), [(150, 10, 25), (100, 1, 2), (100, None, 100), (0, 0, 0)])
def test_a_frame_is_the_documented_iteration_of_a_long_or_empty_run(last, frame, step):
    run = pmc_run(last)
    figures = pmc.figures(run, frame=frame)
    np.testing.assert_array_equal([trace.y for trace in figures["alpha"].data], run.alphas[: step + 1].T)
    np.testing.assert_array_equal(figures["proportions"].data[1].y, run.history[step].proportions)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (7, "no frame 7: this result has frames 0 to 6"),
        *((bad, "frame must be") for bad in (-1, 1.5, "2", True)),
    ],
)
def test_a_bad_frame_is_refused(run, frame, message):
    with pytest.raises(pmc.PmcError, match=message):
        pmc.figures(run, frame=frame)


def test_a_sample_has_one_frame_and_other_things_have_none(run):
    assert list(pmc.figures(run.sample, frame=0)) == ["marginal-1", "summary", "pair-1-2", "marginal-2"]
    with pytest.raises(pmc.PmcError, match="only frame 0"):
        pmc.figures(run.sample, frame=1)
    with pytest.raises(pmc.PmcError, match=r"figures needs a run.* not ndarray"):
        pmc.figures(run.alphas)


@pytest.mark.parametrize(
    "sampler",
    [
        lambda: pmc.run_amis(TARGET, START, sizes=[300, 600, 900], seed=1),
        lambda: pmc.run_mixture_pmc(TARGET, pmc.Mixture([1], [START]), **SIZES),
        lambda: pmc.run_dm_pmc(TARGET, START, scale=1, n_proposals=10, **SIZES),
        lambda: pmc.run_smc(TARGET, START, n_particles=400, seed=1),
        lambda: pmc.run_filter(MODEL, SERIES, n_particles=400, seed=1),
    ],
    ids=["amis", "mixture-pmc", "dm-pmc", "smc", "filter"],
)
def test_every_kind_of_run_has_its_ess_and_its_means(sampler):
    run = sampler()
    figures = pmc.figures(run, frame=1)
    np.testing.assert_array_equal(figures["ess"].data[0].y, run.ess[:2])
    np.testing.assert_array_equal(figures["summary"].data[0].cells.values[1], run.sample.mean())


def test_a_fit_has_its_summary_and_its_weighted_marginals():
    sample = (result := pmc.fit(TARGET, n_evaluations=5000, seed=1)).sample
    figures = pmc.figures(result)
    np.testing.assert_array_equal(figures["summary"].data[0].cells.values[1], sample.mean())
    edges, heights = (np.split(getattr(figures["marginal-2"].data[0], axis), 2)[0] for axis in "xy")
    masses = np.histogram(sample.points[:, 1], np.unique(edges), weights=sample.weights)[0]
    np.testing.assert_allclose(heights[::2] * np.diff(np.unique(edges)), masses, rtol=0.01)


def test_a_filters_state_is_its_mean_in_a_band_of_two_sds():
    run = pmc.run_filter(MODEL, SERIES, n_particles=400, seed=1)
    band, line = pmc.figures(run, frame=2)["state-1"].data
    means, sds = run.means[:3, 0], run.stds[:3, 0]
    np.testing.assert_array_equal(line.y, means)
    np.testing.assert_array_equal(band.y, [*(means + 2 * sds), *(means - 2 * sds)[::-1]])


def test_the_simplex_has_its_corners_its_start_and_one_scale(front):
    figure = front["simplex"]
    places = {label.text: (label.x, label.y) for label in figure.layout.annotations}
    assert list(places) == ["local", "mode jump", "too wide", "start"]
    np.testing.assert_allclose(list(places.values()), [*CORNERS, [0.2, 0.3, 0.5] @ CORNERS])
    assert len(named(figure, "Rao-Blackwell").x) == 3
    assert figure.layout.yaxis.scaleanchor == "x" and figure.layout.xaxis.visible is False
    legend = [trace.name for trace in figure.data if trace.showlegend]
    assert legend[1:] == ["D-kernel", "exact, N → ∞", "Rao-Blackwell"]


def test_a_note_has_subscripts_and_the_kernels_are_tagged(front):
    layout = front["particles-d-kernel"].layout
    assert "<b>q<sub>K</sub>(x, x′)</b>" in layout.title.subtitle.text
    assert [label.text for label in layout.annotations] == ["local", "mode jump", "too wide"]
    assert not layout.sliders and layout.template.layout.paper_bgcolor == "white"


def test_a_log_axis_and_a_category_axis_keep_their_range_and_ticks():
    axis = pmc.figures(run_lesson("dimension", n=200, dimension=3))["ess"].layout.yaxis
    assert (axis.type, axis.title.text) == ("log", "ESS")
    np.testing.assert_allclose(10 ** np.array(axis.range), [0.1, 300])
    axis = pmc.figures(run_lesson("slow-motion"))["alpha"].layout.xaxis
    assert (axis.tickvals, axis.ticktext) == ((0, 1, 2), ("local", "mode jump", "too wide"))


def test_what_only_invites_a_drag_is_left_out():
    figure = pmc.figures(run_lesson("gibbs", start=""))["runs-gibbs"]
    assert not figure.layout.annotations
    assert [trace.marker.size for trace in figure.data if trace.mode == "markers"] == [10, 10]


def test_a_3d_path_ends_at_the_frame_and_keeps_its_digits():
    flat, raised = (
        named(pmc.figures(run_lesson("simplex", n=300, style=style), frame=2)["simplex"], "Rao-Blackwell")
        for style in ("contours", "3d")
    )
    assert raised.type == "scatter3d" and len(raised.z) == 3
    np.testing.assert_array_equal([raised.x, raised.y], [flat.x, flat.y])


def test_a_table_keeps_full_values_and_shows_the_players_digits():
    rows = [
        [
            "a",
            Rounded(1.23456, 0.04),
            1.23456789e-9,
            Rounded(123456.7, 300),
            None,
            np.inf,
            Link("Open", "/front"),
        ]
    ]
    table = Table("numbers", "Numbers", list("tuvwxyz"), rows, by_frame=[rows, [["b", *rows[0][1:]]]])
    cells = board_figures(Board([[table]], ["first", "second"]), 0)["numbers"].data[0].cells
    assert [column[0] for column in cells.values] == ["a", 1.23456, 1.23456789e-9, 123456.7, "–", "∞"]
    assert [column[0] for column in cells.format] == ["", ",.2f", ".3e", ",.4r", "", ""]


def test_users_names_are_neither_markup_nor_tex(run):
    sample = pmc.WeightedSample(run.sample.points, run.sample.log_weights, names=["<b>a</b>", "$x$ & y"])
    figures = pmc.figures(sample)
    escaped = ["&lt;b&gt;a&lt;/b&gt;", "&#36;x&#36; &amp; y"]
    layout = figures["pair-1-2"].layout
    assert [layout.xaxis.title.text, layout.yaxis.title.text] == escaped
    assert layout.title.text == f"{escaped[1]} against {escaped[0]}"
    assert list(figures["summary"].data[0].cells.values[0]) == escaped
    kernels = "<i>a</i>: gaussian walk; $b$: cauchy walk; c: student walk"
    figures = pmc.figures(run_lesson("front", n=200, kernels=kernels))
    names = ["&lt;i&gt;a&lt;/i&gt;", "&#36;b&#36;", "c"]
    assert [label.text for label in figures["simplex"].layout.annotations[:3]] == names
    assert [trace.name for trace in figures["alpha-d-kernel"].data if trace.showlegend][:3] == names


@pytest.mark.slow
@every_lesson
def test_every_panel_of_a_lesson_has_a_figure_at_its_first_and_last_frame(lesson):
    report = lesson.report(lesson.opening())
    for frame in (0, None):
        figures = pmc.figures(report, frame=frame)
        assert list(figures) == [panel.name for panel in report.board.panels]
        assert all(figure.data and figure.layout.title.text for figure in figures.values())
