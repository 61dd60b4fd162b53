"""Charts of the AMIS variants and mixture PMC on equal budgets."""

import numpy as np

from pmc_core.lessons.beyond.amis_setup import LABELS
from pmc_core.lessons.kit.charts import Charts
from pmc_core.problems.boxed import DISTANCES
from pmc_core.viz.board import Board, Cell, Table
from pmc_core.viz.chart import Axis
from pmc_core.viz.comparison_charts import boxes_chart

from .experiment import EXPERIMENT, AmisRaceOutcome

_BOX_NAMES = ("distance-cramer-von-mises", "distance-l2", "distance-max")


def draw(result: AmisRaceOutcome) -> Board:
    boxes = [
        boxes_chart(name, f"{label} distance", Axis("", log=True), LABELS, values, rows=2)
        for name, label, values in zip(_BOX_NAMES, DISTANCES, result.distances, strict=True)
    ]
    medians = np.median([*result.distances, result.ess], axis=2).T
    cells: list[list[Cell]] = [[label, *row] for label, row in zip(LABELS.values(), medians, strict=True)]
    return Board([boxes, [Table("results", "Medians over the replicates", ["", *DISTANCES, "ESS"], cells)]])


CHARTS = Charts(EXPERIMENT, draw, names=(*_BOX_NAMES, "results"))
