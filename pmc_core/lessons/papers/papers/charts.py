"""The papers' results, rerun."""

from itertools import groupby

from pmc_core.lessons.papers.papers.experiment import Checked, Review
from pmc_core.viz.board import Board, Cell, Link, Table

COLUMNS = ("Result", "Printed", "Exact", "Our run", "Verdict", "")


def _cells(row: Checked) -> list[Cell]:
    return [
        row.claim.subject,
        row.claim.printed,
        row.finding.exact or None,
        row.finding.ours,
        row.verdict,
        Link("Open", row.claim.link),
    ]


def draw(review: Review) -> Board:
    return Board(
        [
            Table(paper, COLUMNS, [*map(_cells, rows)])
            for paper, rows in groupby(review.rows, lambda row: row.paper)
        ]
    )
