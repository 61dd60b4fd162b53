"""The curse of dimension."""

from pmc_core.experiments.basics import dimension
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import INK, algorithm_style
from pmc_core.viz.weight_charts import Series, histogram_chart, pareto_chart, proportions_chart


def draw(result: dimension.Collapse) -> Board:
    dimensions, history, x = result.dimensions, result.history, Axis("dimension")
    series = Series("this run", *algorithm_style("snis"), history)
    ess = Chart("Effective sample size", x, Axis("ESS", (0.1, 1.5 * history[0].size), log=True), rows=2)
    ess.line(dimensions, history[0].size * result.exact, INK, "exact rate", dash="dash", width=1.3)
    ess.line(
        dimensions,
        [s.ess for s in history],
        series.colour,
        series.name,
        symbol=series.symbol,
        reveal=dimensions,
    )
    evidence = Chart("Log of the average weight", x, Axis(""))
    evidence.line(dimensions, [s.log_evidence for s in history], series.colour, reveal=dimensions)
    evidence.level(0, dimensions, "truth")
    panels = [
        ess,
        histogram_chart([series], dimensions - 1),
        proportions_chart([series], dimensions - 1),
        pareto_chart(x, dimensions, history, series.colour),
        evidence,
    ]
    return Board(panels, [f"Dimension {d}" for d in dimensions])


LESSON = Lesson(
    name="dimension",
    page="importance",
    view="Dimension",
    question="What happens in many dimensions?",
    intro="The target is a standard normal, and the proposal is wrong by the same amount in every "
    "coordinate. Each coordinate multiplies the weights by another random factor.",
    settings=dimension.DimensionSettings,
    presets=dimension.PRESETS,
    run=dimension.run,
    draw=draw,
    prediction=Prediction(
        "In dimension 40 almost nothing is left of 10,000 draws. Will twenty times as many save it?",
        "No. The ESS falls geometrically, so multiplying N only adds a fixed number of dimensions. A "
        "closer proposal does far more, which is why we adapt it.",
        {"n": 200_000},
    ),
    try_this=(
        "How close must the scale be to 1 to keep an ESS of 1,000 in dimension 60?",
        "In which dimension does k̂ raise the alarm? Is the average weight still right there?",
    ),
    maths=(
        (
            "For π = N(0, I) and a proposal N(m, s²) in each of d coordinates:",
            r"\frac{\mathrm{ESS}}{N} \to \left[\frac{\sqrt{2s^2 - 1}}{s^2}\, \exp\frac{-m^2}{2s^2 - "
            r"1}\right]^d",
        ),
    ),
    terms=("weight", "ESS", "k̂", "curve of proportions"),
)
