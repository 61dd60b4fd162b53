"""Random-walk Metropolis and its scale."""

import numpy as np

from pmc_core.arrays import midpoints, spread_indices
from pmc_core.lessons.basics.metropolis.experiment import SWEEP, Walks
from pmc_core.problems.problem import binned_density
from pmc_core.problems.valley import logpdf
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import GREY, INK, algorithm_style


def draw(walks: Walks) -> Board:
    (colour, symbol), lengths, edges = (
        algorithm_style("metropolis"),
        walks.lengths,
        np.linspace(-4.5, 4.5, 61),
    )
    trace = Chart("The first five chains", Axis("step"), Axis("x", edges[[0, -1]]), width=6)
    shown = spread_indices(len(walks.chains), 600)
    for k in range(4, -1, -1):
        trace.line(
            shown + 1,
            walks.chains[shown, k],
            GREY if k else colour,
            reveal=np.searchsorted(shown, lengths),
            width=1 if k else 1.6,
            opacity=0.5 if k else 1,
        )
    density = np.exp(logpdf(midpoints(edges)[:, None]))
    visits = Chart(
        "Where the first chain has been", Axis("x"), Axis("density", (0, 2 * density.max())), width=6
    )
    visits.histogram(
        edges, [binned_density(walks.chains[:length, 0], None, edges) for length in lengths], colour
    )
    visits.line(midpoints(edges), density, INK, "target", width=1.5)
    seen = Chart("Mass seen", Axis("step"), Axis("Riemann sum", (0, 1.25)), note="a line per chain")
    for row in walks.seen.T[:40]:
        seen.line(lengths, row, colour, reveal=np.arange(len(lengths)) + 1, width=1, opacity=0.4)
    seen.level(1, lengths, "all of it")
    sweeps = []
    for title, values in (("Moves accepted", walks.acceptance), ("Error of the mean (RMS)", walks.errors)):
        sweeps.append(Chart(title, Axis("step size", log=True), Axis("")))
        sweeps[-1].line(SWEEP, values, colour, symbol=symbol)
        sweeps[-1].line([walks.scale] * 2, [0, values.max()], GREY, "your step size", dash="dot")
    return Board([trace, visits, seen, *sweeps], [f"Step {length:,}" for length in lengths])
