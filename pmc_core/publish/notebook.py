"""The player for any run of the library, in a notebook."""

from dataclasses import dataclass
from html import escape

from pmc_core.diagnostics.run import Run
from pmc_core.lessons.kit.lesson import Report
from pmc_core.publish.export import lesson_page
from pmc_core.publish.run_boards import board_of
from pmc_core.viz.payload import payload
from pmc_core.viz.standalone import framed, player_host, standalone_page
from pmc_core.weights.sample import WeightedSample


@dataclass(frozen=True, repr=False)
class Shown:
    """A notebook displays it. Elsewhere, write `html` to a file and open that."""

    html: str

    def _repr_html_(self) -> str:
        return framed(self.html)

    def __repr__(self) -> str:
        return "<PMC Lab player. In a notebook, trust or rerun the cell. Elsewhere, save .html to a file.>"


def shown(run: Run | WeightedSample | Report) -> Shown:
    if isinstance(run, Report):
        return Shown(lesson_page(run, ask_prediction=False))
    board = board_of(run, "show")
    verdict = f"<p>{escape(run.verdict)}</p>" if isinstance(run, Run) else ""
    return Shown(standalone_page("PMC Lab", verdict + player_host(payload(board), {}), [board]))
