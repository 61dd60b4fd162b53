"""Charts of the mixture-means posterior, and of the random walks that sample it."""

from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.problems.mixture_means import WALK_VARIANCES, MixtureMeans
from pmc_core.viz.chart import Chart
from pmc_core.viz.contours import regions_above
from pmc_core.viz.handles import Handle
from pmc_core.viz.proposal_charts import CIRCLE, add_outline
from pmc_core.viz.target_charts import plane_chart

WALK_NAMES = [f"variance {variance:g}" for variance in WALK_VARIANCES]


def posterior_chart(name: str, title: str, model: MixtureMeans, **layout: Any) -> Chart:
    """Return a chart shaded by the log density, which shows a mode however little mass it has."""
    chart = plane_chart(name, title, model.target.names, np.asarray(model.box), expand_axes=False, **layout)
    stride = -(-len(model.grid.log_values) // 90)
    logs, axis = model.grid.log_values[::stride, ::stride].T, model.grid.axes[0, ::stride]
    depths = np.sqrt((logs.max() - logs) / (logs.max() - np.median(logs)))
    chart.shade(regions_above(axis, axis, -depths, -np.linspace(0.1, 0.82, 9)), 0.11)
    return chart


def highest_point(model: MixtureMeans) -> FloatArray:
    point: FloatArray = model.grid.points[np.argmax(model.grid.masses)]
    return point


def add_walks(
    chart: Chart, model: MixtureMeans, shares: FloatArray, scale: float = 1, handle: Handle | None = None
) -> None:
    """Outline each walk around the highest point. `shares` is α by frame, and `handle` sets `scale`."""
    x, y = centre = highest_point(model)
    for index, variance in enumerate(WALK_VARIANCES):
        offsets = scale * model.sd * np.sqrt(variance) * CIRCLE
        previews = handle.scale_previews(offsets) if handle else []
        add_outline(
            chart, centre + offsets, index, shares[:, index], anchor=(float(x), float(y)), previews=previews
        )
