"""What random sojourns cost."""

import numpy as np

from pmc_core.jump.estimators import transition_density_variance
from pmc_core.lessons.basics.jump_variances.experiment import CORRELATIONS, LABELS, Variances
from pmc_core.viz.board import Board, Cell, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import bars_chart
from pmc_core.viz.palette import INK, algorithm_style


def draw(result: Variances) -> Board:
    bars = bars_chart("Variance per proposal", "", LABELS, result.measured, result.exact, width=7, rows=2)
    cells: list[list[Cell]] = [
        [label, *row]
        for label, *row in zip(
            LABELS.values(), np.nanmean(result.estimates, axis=1), result.measured, result.exact, strict=True
        )
    ]
    table = Table(
        "Estimates of the mean",
        ["", "average", "variance", "exact"],
        cells,
        note=f"the truth is {result.truth:.4g}",
        width=5,
        rows=2,
    )
    x, y = Axis("correlation ρ of the chain"), Axis("variance", log=True)
    chain = Chart(
        "Weighting by the transition density", x, y, note="π = N(0, 1); infinite from ρ = 0.5", width=12
    )
    rhos = np.linspace(0, 0.49, 50)
    chain.line(rhos, [*map(transition_density_variance, rhos)], INK, "exact curve", dash="dash", width=1.3)
    chain.points(
        CORRELATIONS,
        result.transition,
        algorithm_style("all-proposals")[0],
        "measured",
        size=8,
    )
    return Board([[bars, table], [chain]])
