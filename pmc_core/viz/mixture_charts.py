"""The mixture-means posterior as a backdrop."""

from typing import Any

import numpy as np

from pmc_core.problems.mixture_means import MixtureMeans
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.figures import packed
from pmc_core.viz.palette import INK


def posterior_chart(title: str, model: MixtureMeans, **shape: Any) -> Chart:
    """Contours of the log density, which show a mode however little mass it has."""
    chart = Chart(
        title, *(Axis(name, side) for name, side in zip(model.target.names, model.box, strict=True)), **shape
    )
    stride = -(-len(model.grid.log_values) // 70)
    logs, axis = model.grid.log_values[::stride, ::stride].T, model.grid.axes[0, ::stride]
    depths = np.sqrt((logs.max() - logs) / (logs.max() - np.median(logs)))
    lines = {
        "contours": {"coloring": "none", "start": 0.1, "end": 1, "size": 0.09},
        "line": {"color": INK, "width": 0.7},
    }
    grid = {"x": packed(axis), "y": packed(axis), "z": packed(depths)}
    chart.backdrop.append({"type": "contour", "opacity": 0.4, "hoverinfo": "skip", **grid, **lines})
    return chart
