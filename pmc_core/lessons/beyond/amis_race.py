"""The AMIS variants and mixture PMC on equal budgets."""

import numpy as np

from pmc_core.experiments.beyond import amis
from pmc_core.experiments.problems.boxed import DISTANCES
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board, Cell, Table
from pmc_core.viz.chart import Axis
from pmc_core.viz.comparison_charts import boxes_chart


def draw(result: amis.Compared) -> Board:
    boxes = [
        boxes_chart(f"{name} distance", Axis("", log=True), amis.LABELS, values)
        for name, values in zip(DISTANCES, result.distances, strict=True)
    ]
    medians = np.median([*result.distances, result.ess], axis=2).T
    cells: list[list[Cell]] = [
        [label, *row] for label, row in zip(amis.LABELS.values(), medians, strict=True)
    ]
    return Board([*boxes, Table("Medians over the replicates", ["", *DISTANCES, "ESS"], cells)])


LESSON = Lesson(
    name="amis-race",
    page="amis",
    view="Compared",
    question="Which way of recycling is best?",
    intro="Every sampler evaluates the target equally often. Each box shows, over the replicates, how far "
    "the sample's distribution function is from the true one. Lower is better.",
    settings=amis.CompareSettings,
    presets=amis.COMPARE_PRESETS,
    run=amis.compare,
    draw=draw,
    prediction=Prediction(
        "At the paper's size, which matters more: choosing between original and modified, or doubling the "
        "fitted variance?",
        "Doubling the variance; set it back to 1 to compare. The fitted Gaussian's light tails are the "
        "main fault, and all three variants share them.",
        {"inflation": 2, "stages": 45, "replicates": 5},
    ),
    try_this=(
        "Raise the replicates until original and modified can be ranked. Which is ahead?",
        "Switch to Student proposals. Is naive recycling still far behind?",
    ),
    maths=(
        *formulas.AMIS,
        (
            "e is the error of the joint distribution function of the first two coordinates, on 100 × 100 "
            "cells of probability p.",
            r"\text{CvM} = \sum p\, e^2, \qquad L_2 = \sqrt{\operatorname{mean} e^2}, \qquad L_\infty = "
            r"\max |e|",
        ),
    ),
    terms=("AMIS", "ESS"),
)
