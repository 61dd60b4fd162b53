"""Where MCMC wins."""

from pmc_core.experiments.basics import fair_race
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.palette import algorithm_style


def draw(result: fair_race.Errors) -> Board:
    dimensions, (colour, symbol) = result.dimensions.astype(float), algorithm_style("rao-blackwell")
    x = Axis("dimension", log=True, ticks={d: f"{d:.0f}" for d in dimensions})
    errors = Chart("Error of the means", x, Axis("RMS error", log=True), width=7, rows=2)
    add_lines(errors, dimensions, fair_race.LABELS, result.errors)
    ess = Chart("PMC's ESS in one iteration", x, Axis("ESS", log=True), width=5, rows=2)
    ess.line(dimensions, result.ess, colour, symbol=symbol)
    return Board([errors, ess])


LESSON = Lesson(
    name="mcmc-wins",
    page="mcmc",
    view="MCMC wins",
    question="When is a chain better?",
    intro="The target is a standard normal, and both samplers evaluate it equally often. A chain's cost "
    "grows in step with the dimension, while importance weights degenerate geometrically.",
    settings=fair_race.RaceSettings,
    presets=fair_race.PRESETS,
    run=fair_race.run,
    draw=draw,
    prediction=Prediction(
        "Which sampler is more accurate in one dimension?",
        "PMC. Its draws are nearly independent, while a chain repeats itself.",
        fair_race.PRESETS["three"].changes,
    ),
    try_this=("Where do the lines cross? Does ten times the budget move that point far?",),
    maths=(
        formulas.METROPOLIS,
        (
            "The chain uses the best step for this target. PMC chooses between that step, 1 and √2.",
            r"s = 2.38 / \sqrt{d}",
        ),
    ),
    terms=("MCMC", "ESS"),
)
