"""Resampling as pointers on a bar."""

import numpy as np

from pmc_core.arrays import midpoints
from pmc_core.lessons.basics.resampling.experiment import Pointing
from pmc_core.viz.board import Board, Cell, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import bars_chart
from pmc_core.viz.palette import SHADE, algorithm_style
from pmc_core.weights.resampling import SCHEMES

_FRAMES = 20


def draw(result: Pointing) -> Board:
    edges, n = np.append(0, np.cumsum(result.weights)), result.pointers.shape[-1]
    labels = {name: name.capitalize() for name in SCHEMES}
    y = Axis("", (-3.6, 0.8), ticks={-row: label for row, label in enumerate(labels.values())})
    bars = Chart("Pointers on the bar of cumulative weights", Axis("", (-0.01, 1.01)), y, width=7)
    bars.labels = [
        (x, 0.55, str(i + 1), "center") for i, x in enumerate(midpoints(edges)) if result.weights[i]
    ]
    for row, name in enumerate(SCHEMES):
        for i in range(len(result.weights)):
            bars.band(edges[i : i + 2], -row - 0.32, [0.32 - row] * 2, SHADE, opacity=0.5 if i % 2 else 0.2)
        bars.points(
            result.pointers[row, :_FRAMES],
            np.full(n, -row),
            algorithm_style(name)[0],
            symbol="triangle-down",
            size=13,
        )
    frames: list[list[list[Cell]]] = [
        [
            ["N × weight", *(n * result.weights).round(2)],
            *([label, *row] for label, row in zip(labels.values(), result.copies[:, k], strict=True)),
        ]
        for k in range(_FRAMES)
    ]
    columns = ["particle", *(str(i + 1) for i in range(len(result.weights)))]
    copies = Table("Copies in this repeat", columns, frames[-1], by_frame=frames, width=7, rows=1)
    estimate = bars_chart(
        "Noise in the average of h", "variance", labels, result.variances, result.exact_variances, width=5
    )
    counts = bars_chart(
        "Noise in the copies, one by one",
        "summed variance",
        labels,
        result.noise,
        result.exact_noise,
        width=5,
    )
    return Board([bars, estimate, copies, counts], [f"Repeat {k + 1}" for k in range(_FRAMES)])
