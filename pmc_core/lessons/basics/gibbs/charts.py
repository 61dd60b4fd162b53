"""Gibbs in the false mode."""

import numpy as np

from pmc_core.lessons.basics.gibbs.experiment import LABELS, Race
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.mixture_charts import posterior_chart
from pmc_core.viz.palette import INK, algorithm_style


def draw(race: Race) -> Board:
    charts = []
    for (name, label), estimates in zip(LABELS.items(), race.estimates, strict=True):
        colour, symbol = algorithm_style(name)
        charts.append(posterior_chart(label, race.model, rows=2, note="each run's estimate"))
        charts[-1].dots(estimates, colour, symbol=symbol, size=11, opacity=0.5)
        charts[-1].dots(
            race.model.grid.mean[None, None],
            INK,
            "posterior mean",
            symbol="star",
            size=8,
        )
    failing = Chart(
        "Runs that fail", Axis("passes over the data"), Axis("share of runs", (-0.03, 1.03)), rows=2
    )
    add_lines(failing, race.spent.astype(float), LABELS, race.failing, reveal=np.arange(len(race.spent)) + 1)
    return Board([*charts, failing], [f"{spent:,} passes over the data" for spent in race.spent])
