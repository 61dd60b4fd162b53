"""The papers' results, rerun."""

from itertools import groupby

from pmc_core.experiments import papers
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board, Cell, Link, Table

COLUMNS = ("Result", "Printed", "Exact", "Our run", "Verdict", "")


def _cells(row: papers.Checked) -> list[Cell]:
    return [
        row.claim.subject,
        row.claim.printed,
        row.finding.exact or None,
        row.finding.ours,
        row.verdict,
        Link("Open", row.claim.link),
    ]


def draw(review: papers.Review) -> Board:
    return Board(
        [
            Table(paper, COLUMNS, [*map(_cells, rows)])
            for paper, rows in groupby(review.rows, lambda row: row.paper)
        ]
    )


LESSON = Lesson(
    name="papers",
    page="papers",
    question="Do the papers' results reproduce?",
    intro="Each row is rerun when you open this page, and its verdict is computed from that run. "
    "“Printed” is the paper's own figure or claim, and “Exact” comes from a closed form or quadrature.",
    settings=papers.PaperSettings,
    presets=papers.PRESETS,
    run=papers.run,
    draw=draw,
    prediction=Prediction(
        "The slides' toy 2 prints ten rows of α from 100,000 particles. How many can be right?",
        "The first three. The later ones run ahead of the exact recursion, by far more than noise allows.",
        {"paper": "slides"},
    ),
    try_this=(
        "Change the seed. A verdict that flips was close to its tolerance.",
        "Open a result that does not reproduce, and look for settings under which it would.",
    ),
    maths=(
        (
            "A printed number reproduces if our run is within a tolerance of it, set at a few Monte Carlo "
            "standard errors. A round figure in the text that is only near ours reproduces roughly.",
            r"|\text{our run} - \text{printed}| \le \text{tolerance}",
        ),
    ),
    terms=("α", "KL", "ESS", "standard error"),
)
