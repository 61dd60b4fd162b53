"""Where MCMC wins."""

from pmc_core.lessons.basics.mcmc_wins.experiment import LABELS, Errors
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.palette import algorithm_style


def draw(result: Errors) -> Board:
    dimensions, (colour, symbol) = result.dimensions.astype(float), algorithm_style("rao-blackwell")
    x = Axis("dimension", log=True, ticks={d: f"{d:.0f}" for d in dimensions})
    errors = Chart("Error of the means", x, Axis("RMS error", log=True), width=7, rows=2)
    add_lines(errors, dimensions, LABELS, result.errors)
    ess = Chart("PMC's ESS in one iteration", x, Axis("ESS", log=True), width=5, rows=2)
    ess.line(dimensions, result.ess, colour, symbol=symbol)
    return Board([errors, ess])
