"""The paper's figures 2b and 3."""

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.lessons.beyond.filter_step.experiment import STEP_RERUNS, STEP_SIZES, Adapted
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import GREY, INK, SYMBOLS, algorithm_style, kernel_style
from pmc_core.viz.target_charts import plane_chart


def cloud_charts(run: Adapted) -> list[Chart]:
    """Before and after adapting, with the heaviest tenth and where it came from."""
    xy = np.vstack([run.clouds[0].states, run.clouds[0].previous])
    box, charts = np.quantile(xy, [0.002, 0.998], axis=0).T, []
    for draws, title, name in zip(run.clouds, ("Before", "After"), ("bootstrap", "experts"), strict=True):
        weights, colour = softmax(draws.log_weights), algorithm_style(name)[0]
        heavy = np.argsort(-weights)[: len(weights) // 10]
        note = f"the heaviest tenth of {len(weights):,} has {weights[heavy].sum():.0%} of the weight"
        chart = plane_chart(f"{title} adapting", ("z1", "z2"), box, width=6, rows=2, note=note, accent=colour)
        chart.scatter(draws.states, GREY, "draws", size=4, opacity=0.6)
        chart.scatter(
            draws.previous[heavy], INK, "their ancestors", symbol="triangle-up", size=6, opacity=0.7
        )
        chart.scatter(draws.states[heavy], colour, "heaviest tenth", symbol="square", size=7)
        charts.append(chart)
    return charts


def step_size_chart(klds: FloatArray, floor: float) -> Chart:
    """`klds` is by step size, rerun and iteration."""
    iterations = np.arange(1, klds.shape[2] + 1)
    note = f"the median and the range of {STEP_RERUNS} reruns"
    chart = Chart(
        "KLD with constant steps", Axis("iteration"), Axis("KLD", log=True), width=12, rows=2, note=note
    )
    for k, (size, rows) in enumerate(zip(STEP_SIZES, klds, strict=True)):
        shade = kernel_style(k + 4)[0]
        chart.band(iterations, rows.min(axis=0), rows.max(axis=0), shade, opacity=0.12)
        chart.line(iterations, np.median(rows, axis=0), shade, f"step {size:g}", symbol=SYMBOLS[k])
    chart.hline(floor, iterations, "optimal kernel")
    return chart
