"""Charts of the variance that random sojourns add."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.jump.estimators import transition_density_variance
from pmc_core.lessons.kit.charts import Charts
from pmc_core.viz.board import Board, Cell, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import bars_chart
from pmc_core.viz.palette import INK, algorithm_style

from .experiment import CORRELATIONS, EXPERIMENT, LABELS, POWERS, SOJOURN_SCHEMES, JumpVarianceOutcome


def _add_measured(chart: Chart, x: FloatArray, rows: FloatArray, colour: str) -> None:
    _, measured, errors = rows.T
    chart.vlines(x, measured - 2 * errors, measured + 2 * errors, colour)
    chart.points(x, measured, colour, "measured ± 2 se", size=9)


def _by_scheme(result: JumpVarianceOutcome) -> Chart:
    least, added = result.by_scheme[0, 0], result.by_scheme[:, 0] - result.by_scheme[0, 0]
    x = Axis("what the sojourns' own variance adds", (-0.05 * added.max(), 1.3 * added.max()))
    chart = Chart("sojourn-variance", "Any distribution of sojourns", x, Axis("variance"), width=6)
    chart.line(added, least + added, INK, "exact", dash="dash", width=1.3)
    _add_measured(chart, added, result.by_scheme, algorithm_style("gamma")[0])
    chart.labels += [
        (at, height, name, "right", INK)
        for name, at, height in zip(SOJOURN_SCHEMES, added, result.by_scheme[:, 1], strict=True)
    ]
    return chart


def _family(result: JumpVarianceOutcome) -> Chart:
    note = "p = 1 is Sahu-Zhigljavsky"
    chart = Chart(
        "gasemyr", "Gåsemyr's family", Axis("power p", log=True), Axis("variance"), width=6, note=note
    )
    chart.line(POWERS, result.family[:, 0], INK, "exact", dash="dash", width=1.3)
    colour = algorithm_style("gasemyr")[0]
    chart.hline(result.exact[list(LABELS).index("gasemyr")], POWERS, "his best rule", colour, "dot")
    _add_measured(chart, POWERS, result.family, algorithm_style("gamma")[0])
    return chart


def draw(result: JumpVarianceOutcome) -> Board:
    bars = bars_chart(
        "variance", "Variance per proposal", "", LABELS, result.measured, result.exact, width=7, rows=2
    )
    rows = np.column_stack([np.nanmean(result.estimates, axis=1), result.measured, result.exact])
    cells: list[list[Cell]] = [[label, *row] for label, row in zip(LABELS.values(), rows, strict=True)]
    columns, note = ["", "average", "variance", "exact"], f"the truth is {result.truth:.4g}"
    table = Table("estimates", "Estimates of the mean", columns, cells, note=note, width=5, rows=2)
    x, y = Axis("correlation ρ of the chain"), Axis("variance", log=True)
    chain = Chart(
        "transition-density",
        "Weighting by the transition density",
        x,
        y,
        note="π = N(0, 1); infinite from ρ = 0.5",
        width=12,
    )
    rhos = np.linspace(0, 0.49, 50)
    chain.line(rhos, [*map(transition_density_variance, rhos)], INK, "exact curve", dash="dash", width=1.3)
    chain.points(CORRELATIONS, result.transition, algorithm_style("all-proposals")[0], "measured", size=8)
    return Board([[bars, table], [_by_scheme(result), _family(result), chain]])


CHARTS = Charts(
    EXPERIMENT, draw, names=("variance", "estimates", "sojourn-variance", "gasemyr", "transition-density")
)
