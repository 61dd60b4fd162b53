"""Charts of a jump process's distribution against its target."""

from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, midpoints
from pmc_core.lessons.basics.jump_setup import EDGES, SHOWN, TARGET
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import INK


def coarse_density(distributions: FloatArray) -> FloatArray:
    """Convert the cells' probabilities to a density on the wider bins that are drawn."""
    return np.diff(np.cumsum(distributions, axis=-1)[..., np.arange(len(EDGES))[SHOWN] - 1]) / np.diff(
        EDGES[SHOWN]
    )


def distribution_chart(
    name: str, title: str, simulated: FloatArray, colour: str, exact: FloatArray | None = None, **layout: Any
) -> Chart:
    edges, xs = EDGES[SHOWN], EDGES[SHOWN.start : SHOWN.stop : 2]
    chart = Chart(name, title, Axis("x", edges[[0, -1]]), Axis("density", (0, 0.19)), **layout)
    chart.histogram(edges, coarse_density(simulated), colour, "simulated")
    chart.line(xs, np.exp(TARGET.logpdf(xs)), INK, "target", width=1.5)
    if exact is not None:
        chart.line(midpoints(edges), coarse_density(exact), colour, "exact distribution", dash="dash")
    return chart
