"""Charts of the bias of four estimators, under a proposal that depends on the past."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.lessons.basics.proposal_handles import add_moving_proposal, line_chart
from pmc_core.lessons.kit.charts import Charts
from pmc_core.problems import named_problem
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import INK, algorithm_style
from pmc_core.viz.target_charts import add_cloud

from .experiment import (
    ESTIMATORS,
    EXPERIMENT,
    NORMALISED,
    PLAIN,
    SIZES,
    WhyAdaptOutcome,
    WhyAdaptSettings,
    with_errors,
)

_XS = np.linspace(-9, 12, 211)
_PICKS = {
    "lightest": "the mirror image of its lightest draw",
    "largest": "its largest draw",
    "mean": "its weighted mean",
}


def _add_averages(chart: Chart, x: FloatArray, estimates: FloatArray, reveal: IntArray | None = None) -> None:
    for (name, label), means, errors in zip(ESTIMATORS.items(), *with_errors(estimates), strict=False):
        colour, symbol = algorithm_style(name)
        chart.band(x, means - 2 * errors, means + 2 * errors, colour, reveal=reveal)
        chart.line(x, means, colour, label, symbol=symbol, reveal=reveal)


def _by_size(result: WhyAdaptOutcome) -> Chart:
    x = Axis("draws N in an iteration", log=True, ticks={float(n): str(n) for n in SIZES})
    chart = Chart(
        "bias", "Bias against N", x, Axis("average − truth"), width=12, note="bands: ± 2 standard errors"
    )
    biases = result.by_size[:3] - result.truth
    _add_averages(chart, SIZES.astype(float), biases)
    chart.hline(0, SIZES)
    sizes = np.geomspace(SIZES[1], SIZES[-1], 30)
    inverse_n = biases[NORMALISED, 2].mean() * SIZES[2] / sizes
    chart.line(sizes, inverse_n, INK, f"1/N, through N = {SIZES[2]}", dash="dot")
    return chart


def draw(result: WhyAdaptOutcome) -> Board:
    settings, steps = result.settings, np.arange(1.0, len(result.centres) + 1)
    colour = algorithm_style("from-the-past")[0]
    density = np.exp(named_problem("mixture-1d").logpdf(_XS[:, None]))
    one = line_chart(
        "proposal", "One rerun", _XS, density, width=6, rows=2, note="a dot's area shows its weight"
    )
    add_moving_proposal(one, _XS, settings, WhyAdaptSettings.proposal, result.centres, colour)
    add_cloud(one, result.draws[..., None], 4 * result.weights, colour=colour)
    note = "bands: ± 2 standard errors"
    x, y = Axis("iteration"), Axis("estimate of the mean")
    averages = Chart("average", "The average over all reruns", x, y, width=6, rows=2, note=note)
    _add_averages(averages, steps, result.estimates, reveal=steps.astype(int))
    averages.hline(result.truth, steps, "truth")
    lines = [
        (f"The last iteration sent the proposal towards {_PICKS[settings.rule]}. " if t else "")
        + f"This rerun estimates {row[0]:.2f}; all {settings.runs:,} average {row.mean():.2f}, "
        f"and the truth is {result.truth:.2f}."
        for t, row in enumerate(result.estimates[PLAIN])
    ]
    return Board([[one, averages], [_by_size(result)]], [f"Iteration {t:g}" for t in steps], narration=lines)


CHARTS = Charts(EXPERIMENT, draw, names=("proposal", "average", "bias"))
