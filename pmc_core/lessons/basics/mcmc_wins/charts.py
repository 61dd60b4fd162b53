"""Charts of each sampler's error and ESS against the dimension."""

import numpy as np

from pmc_core.lessons.kit.charts import Charts
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines

from .experiment import EXPERIMENT, LABELS, McmcWinsOutcome


def draw(result: McmcWinsOutcome) -> Board:
    dimensions = result.dimensions.astype(float)
    x = Axis("dimension", log=True, ticks={d: f"{d:.0f}" for d in dimensions})
    errors = Chart("error", "Error of the means", x, Axis("RMS error", log=True), width=7, rows=2)
    add_lines(errors, dimensions, LABELS, result.errors)
    ess = Chart("ess", "ESS per stage", x, Axis("ESS", log=True), width=5, rows=2)
    weighted = {name: label for name, label in LABELS.items() if name != "metropolis"}
    add_lines(ess, dimensions, weighted, np.array([result.ess, result.amis_ess]))
    return Board([[errors, ess]])


CHARTS = Charts(EXPERIMENT, draw, names=("error", "ess"))
