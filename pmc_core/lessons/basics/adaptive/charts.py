"""Adapting a chain on its own past."""

import numpy as np

from pmc_core.lessons.basics.adaptive.experiment import LABELS, MEAN, SD, Adaptation
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.palette import INK, algorithm_style


def draw(result: Adaptation) -> Board:
    frames = np.arange(len(result.lengths))
    x = Axis("chain's mean", (result.moments[..., 0].min() - 0.1, result.moments[..., 0].max() + 0.1))
    charts = []
    for (name, label), moments in zip(LABELS.items(), result.moments, strict=True):
        colour, symbol = algorithm_style(name)
        charts.append(Chart(label, x, Axis("chain's sd", (-0.03, 2 * SD))))
        charts[-1].dots(moments, colour, symbol=symbol, opacity=0.65)
        charts[-1].dots(
            np.array([[[MEAN, SD]]]),
            INK,
            "posterior",
            symbol="star",
            size=9,
        )
        charts[-1].key(label, colour, symbol)
    failing = Chart("Chains that fail", Axis("step"), Axis("share of chains", (-0.03, 1.03)))
    add_lines(
        failing,
        result.lengths.astype(float),
        LABELS,
        result.failing,
        reveal=frames + 1,
    )
    return Board([*charts[:2], failing, *charts[2:]], [f"Step {length:,}" for length in result.lengths])
