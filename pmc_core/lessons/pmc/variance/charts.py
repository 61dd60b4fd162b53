"""Charts of adapting α for one integral."""

import numpy as np

from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.pmc import pmc_charts
from pmc_core.lessons.pmc.printed_variances import PRINTED
from pmc_core.lessons.pmc.setup import alpha_text
from pmc_core.problems.objective import exact_expectation
from pmc_core.viz.board import Board, Cell, Table, frames_of, iteration_captions
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import BLUE, GREY, INK, SHADE, VIOLET
from pmc_core.viz.proposal_charts import add_outline
from pmc_core.viz.simplex_chart import SimplexChart
from pmc_core.viz.target_charts import density_curve

from .experiment import EXPERIMENT, VarianceOutcome

AIMED = "aiming at h"


def draw(result: VarianceOutcome) -> Board:
    setup, settings = result.setup, result.settings
    frames, steps = frames_of(setup.iterations + 1), np.arange(1, setup.iterations + 1)
    surfaces = []
    for name, objective, alphas, style in (
        ("simplex-variance", result.objective, result.alphas, (AIMED, VIOLET, "diamond")),
        ("simplex-kl", setup.objective(), result.kl_alphas, ("aiming at KL", BLUE, "circle")),
    ):
        surfaces.append(SimplexChart(objective, setup.face, name, width=6))
        surfaces[-1].add_path(
            alphas, objective.limit_path("rao-blackwell", setup.alpha, setup.iterations), frames, *style
        )

    proposal = Chart("proposal", "The best proposal", Axis("x"), Axis("density"), width=7, rows=2)
    xs, density = density_curve(setup.problem)
    proposal.band(xs, 0, density, SHADE, "target")
    proposal.line(result.xs, result.best_proposal, INK, "g♯", dash="dot")
    proposal.line(
        result.xs, result.alphas[frames] @ result.kernel_densities, VIOLET, AIMED, width=3, tween=True
    )
    for index, (name, density) in enumerate(zip(setup.names, result.kernel_densities, strict=True)):
        xy = np.column_stack([result.xs, density])
        add_outline(proposal, xy, index, result.alphas[frames, index], name=name, width=1.5)

    limit = result.objective.limit_path("rao-blackwell", setup.alpha, setup.iterations)
    exact = setup.objective(criterion="variance", h=settings.h).criterion(limit[:-1])
    falling = Chart("variance", "N × variance", Axis("iteration"), Axis(), width=5, rows=2)
    falling.hline(result.plain_variance, steps, "exact draws", GREY, "dashdot")
    falling.hline(result.least_variance, steps, "g♯", dash="dot")
    falling.line(steps, exact, INK, pmc_charts.EXACT, dash="dash", width=1.2)
    falling.line(steps, result.variances, VIOLET, AIMED, symbol="diamond", reveal=frames)

    cells: list[list[Cell]] = []
    for t in sorted({t for t in PRINTED if t < setup.iterations} | {setup.iterations}):
        shares = map(alpha_text, (result.alphas[t - 1], limit[t - 1]))
        row: list[Cell] = [t, result.estimates[t - 1], *shares, result.variances[t - 1], exact[t - 1]]
        printed = ", ".join(f"{value:.3f}" for value in PRINTED.get(t, ()))
        cells.append(row + ([printed] if settings.is_the_slides else []))
    columns = ["t", "estimate", "α", "exact α", "N × variance", "exact", "printed in the slides: α, variance"]
    truth = exact_expectation(settings.h, setup.problem)
    table = Table(
        "results", "By iteration", columns[: len(cells[0])], cells, note=f"the true mean of h is {truth:.4g}"
    )
    return Board(
        [[proposal, falling], [surfaces[0].chart, surfaces[1].chart], [table]],
        iteration_captions(frames),
    )


CHARTS = Charts(EXPERIMENT, draw, names=("proposal", "variance", "simplex-variance", "simplex-kl", "results"))
