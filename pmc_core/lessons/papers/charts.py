"""Tables of the papers' results beside our reruns."""

from itertools import groupby

from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.papers.experiment import EXPERIMENT, PAPERS, PapersOutcome
from pmc_core.lessons.papers.tally import Checked
from pmc_core.viz.board import Board, Cell, Link, Table

COLUMNS = ("Result", "Printed", "Exact", "Our run", "Verdict", "")
_NOTE = "± is the tolerance, from the spread of our reruns"


def _cells(row: Checked) -> list[Cell]:
    return [
        row.claim.subject,
        f"Not printed. We expect that {row.claim.printed}" if row.claim.addition else row.claim.printed,
        row.finding.exact or None,
        row.finding.ours,
        row.verdict,
        Link("Open", row.claim.link),
    ]


def draw(result: PapersOutcome) -> Board:
    names = {label: name for name, (label, _) in PAPERS.items()}
    printed = (row for row in result.rows if not row.claim.addition)
    tables = [
        Table(names[paper], paper, COLUMNS, [*map(_cells, rows)], note=_NOTE)
        for paper, rows in groupby(printed, lambda row: row.paper)
    ]
    if additions := [_cells(row) for row in result.rows if row.claim.addition]:
        tables.append(Table("additions", "Our own additions", COLUMNS, additions))
    return Board([[table] for table in tables])


CHARTS = Charts(EXPERIMENT, draw, names=(*PAPERS, "additions"))
