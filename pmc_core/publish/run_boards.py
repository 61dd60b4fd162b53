"""The board of any result of the library, which both `show` and `figures` draw."""

import numpy as np

from pmc_core.arrays import IntArray, spread_indices
from pmc_core.diagnostics.run import Curve, Run
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.lesson import Report
from pmc_core.viz import weight_charts
from pmc_core.viz.board import Board, frames_of
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.corner import MAX_SHOWN, sample_screens
from pmc_core.viz.palette import BLUE, kernel_style
from pmc_core.viz.target_charts import add_cloud, add_kernel_legend
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.summary import Summary


def _cloud_chart(run: Run, frames: IntArray) -> Chart:
    names, (low, high) = run.sample.names, run.sample.mean() + np.outer([-4, 4], run.sample.std())
    # A collapsed sample has next to no spread, and its particles should still be seen.
    quartiles = np.quantile(run.history[-1].cloud, [0.25, 0.75], axis=0)
    low, high = np.minimum(low, quartiles[0]), np.maximum(high, quartiles[1])
    y = Axis(names[1], (low[1], high[1])) if len(names) > 1 else Axis("", (0, 1), hidden=True)
    chart = Chart("particles", "Particles", Axis(names[0], (low[0], high[0])), y, width=6)
    records = [run.history[t] for t in frames]
    # Every frame needs as many points as the others.
    size = min(len(record.cloud) for record in records)
    points = [record.cloud[spread_indices(len(record.cloud), size)] for record in records]
    weights = [record.cloud_weights[spread_indices(len(record.cloud), size)] for record in records]
    kernels = getattr(run, "cloud_kernels", None)
    add_cloud(
        chart, np.array(points), np.array(weights), None if kernels is None else kernels[frames], colour=BLUE
    )
    if kernels is not None:
        add_kernel_legend(chart, run._curves()[0].labels)
    return chart


def _curve_chart(curve: Curve, frames: IntArray) -> Chart:
    chart, steps = (
        Chart(curve.name, curve.title, Axis("step"), Axis(""), width=6),
        np.arange(len(curve.values)),
    )
    if curve.sds is not None:
        chart.band(steps, curve.values - 2 * curve.sds, curve.values + 2 * curve.sds, BLUE, reveal=frames + 1)
    if not curve.labels:
        chart.line(steps, curve.values, BLUE, reveal=frames + 1)
    for k, label in enumerate(curve.labels):
        colour, symbol = kernel_style(k)
        chart.line(steps, curve.values[:, k], colour, label, symbol=symbol, reveal=frames + 1)
    return chart


def _run_board(run: Run) -> Board:
    """Return the steps of any run as frames, and then its last sample."""
    last = sample_screens(run.sample, BLUE, None, *run._summary_options())
    if len(run.ess) < 2 and not run._curves():
        return Board(last)
    frames, curves = (
        frames_of(len(run.ess)),
        [*run._curves()[:MAX_SHOWN], Curve("ess", "Effective sample size", run.ess)],
    )
    summaries = [each for each in run.history if isinstance(each, Summary)] or [Summary.of(run.sample)]
    series = [weight_charts.Series("", BLUE, "circle", summaries)]
    charts = [
        *([_cloud_chart(run, frames)] if run.history else []),
        *(_curve_chart(curve, frames) for curve in curves),
        *(
            draw(series, frames, width=6, note="" if len(summaries) > 1 else "of the last step")
            for draw in (weight_charts.histogram_chart, weight_charts.proportions_chart)
        ),
    ]
    screens = [charts[start : start + 4] for start in range(0, len(charts), 4)]
    captions = [f"Step {step} of {frames[-1]}" for step in frames] if len(frames) > 1 else []
    return Board([*screens, *last], captions)


def board_of(result: Run | WeightedSample | Report, caller: str) -> Board:
    """Return a result's board. `caller` is the public function to name if there is none."""
    if isinstance(result, Report):
        return result.board
    if isinstance(result, Run):
        return _run_board(result)
    if isinstance(result, WeightedSample):
        return Board(sample_screens(result, BLUE))
    raise PmcError(
        f"{caller} needs a run, a fit, a sample or a lesson's report, not {type(result).__name__}."
    )
