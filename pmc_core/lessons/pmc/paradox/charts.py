"""Charts of how a point's weight depends on its parent."""

import numpy as np

from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.pmc import pmc_charts
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import BLUE, INK, SHADE, VIOLET, algorithm_style
from pmc_core.viz.simplex_chart import SimplexChart
from pmc_core.viz.target_charts import density_curve

from .experiment import EXPERIMENT, ParadoxOutcome

SINGLE, DOUBLE = WEIGHTING_LABELS["rao-blackwell"], WEIGHTING_LABELS["double-rao-blackwell"]


def draw(result: ParadoxOutcome) -> Board:
    setup, parents = result.setup, result.parents[:, None]
    proposal = Chart("denominator", "The denominator", Axis("x"), Axis("density"), width=7, rows=2)
    xs, density = density_curve(setup.problem)
    proposal.band(xs, 0, density, SHADE, "target")
    proposal.line(result.xs, result.proposals, BLUE, SINGLE, width=3, tween=True)
    proposal.line(result.xs, result.marginal_proposal, VIOLET, DOUBLE, dash="dash")
    proposal.line([result.point] * 2, [0, result.proposals.max()], INK, "x′", dash="dot", width=1)
    proposal.points(parents, 0 * parents, BLUE, "parent", symbol="triangle-up", size=15, tween=True)

    weights = Chart(
        "weight-by-parent",
        f"The weight of x′ = {result.point:g}",
        Axis("its parent"),
        Axis("weight", log=True),
        width=5,
        rows=2,
    )
    weights.line(result.parents, result.single, BLUE, SINGLE)
    weights.hline(result.double, result.parents, DOUBLE, VIOLET)
    weights.points(parents, result.single[:, None], BLUE, size=13, tween=True)

    spread = Chart(
        "weight-by-point",
        "Weights in a real run",
        Axis("x′", setup.problem.window[0]),
        Axis("weight ÷ average", (0.01, 30), log=True),
    )
    for name, run in result.runs.items():
        colour, symbol = algorithm_style(name)
        last = run.history[-1]
        spread.points(last.cloud[:, 0], last.cloud_weights, colour, symbol=symbol, size=5, opacity=0.6)

    whole, alphas = np.full(len(parents), setup.iterations), result.runs["double-rao-blackwell"].alphas
    objective = setup.objective("double-rao-blackwell")
    limit = objective.limit_path("double-rao-blackwell", setup.alpha, setup.iterations)
    simplex = SimplexChart(objective, setup.face)
    simplex.add_path(alphas, limit, whole, DOUBLE, *algorithm_style("double-rao-blackwell"))
    shares = pmc_charts.alpha_chart("alpha", f"{DOUBLE}: α", setup.names, alphas, limit, whole)
    captions = [
        f"Parent at {x:.2f}: weight {w:.3g}" for x, w in zip(result.parents, result.single, strict=True)
    ]
    return Board([[proposal, weights], [spread, simplex.chart, shares]], captions)


CHARTS = Charts(
    EXPERIMENT, draw, names=("denominator", "weight-by-parent", "weight-by-point", "simplex", "alpha")
)
