"""The stationary start and regeneration."""

import numpy as np

from pmc_core.experiments.basics import stationary
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.jump_charts import law_chart
from pmc_core.viz.palette import GREY, INK, algorithm_style


def draw(result: stationary.Equilibrium) -> Board:
    times, colour, reveal = result.times, algorithm_style(result.scheme)[0], np.arange(len(result.times)) + 1
    average = Chart("Time average up to t", Axis("t"), Axis("mean over paths"), width=6)
    for name, shade, dash, means, errors in zip(
        ("usual start", "stationary start"),
        (GREY, colour),
        ("dashdot", "solid"),
        result.averages,
        result.errors,
        strict=True,
    ):
        average.band(times, means - 2 * errors, means + 2 * errors, shade)
        average.line(times, means, shade, name, reveal=reveal, dash=dash)
    average.level(result.example.grid.mean, times, "truth")
    waiting = Chart("From the usual start", Axis("t"), Axis("", (1e-3, 1.3), log=True), width=6)
    waiting.line(times, result.distances, GREY, "total variation", dash="dashdot")
    charts = [law_chart("Y at time t, stationary start", result.laws, colour, width=6), average, waiting]
    if result.regeneration is not None:
        waiting.line(times, result.regeneration[0], colour, "P(τ > t)", reveal=reveal)
        waiting.line(times, result.example.rate(result.scheme) ** times, INK, "bound", dash="dot")
        charts.append(law_chart("Y at τ, usual start", result.regeneration[1], colour, width=6))
    return Board(charts, [f"t = {t:.3g}" for t in times])


LESSON = Lesson(
    name="stationary",
    page="jump",
    view="Equilibrium",
    question="Can a weighted average be unbiased?",
    intro="Start from one exact draw, part-way through its sojourn, and the process follows the target at "
    "every time. Any other start can get there too, at a random time τ that we can recognise.",
    settings=stationary.StationarySettings,
    presets=stationary.PRESETS,
    run=stationary.run,
    draw=draw,
    prediction=Prediction(
        "Deterministic weights have the least variance. Do they regenerate?",
        "No. Regeneration needs a sojourn that may end at any moment. The stationary start still works.",
        stationary.PRESETS["deterministic-start"].changes,
    ),
    try_this=(
        "Follow the paths to t = 60. How quickly does the usual start's bias fade?",
        "Make the proposal worse. What happens to τ?",
    ),
    maths=(
        (
            "Draw the first state from π, and its remaining sojourn from this density: uniform for "
            "deterministic weights, and unchanged for the others.",
            r"p(v \mid x) = \frac{P(\xi \ge v \mid x)}{\kappa\, w(x)}",
        ),
        (
            "With exponential weights, mark each draw with chance w ÷ w*. The first marked sojourn starts "
            "at τ.",
            r"\|P(Y_t \in \cdot) - \pi\| \le P(\tau > t), \qquad \mathbb{E}\,\tau = \kappa\,(w^* - "
            r"\mathbb{E}_\pi w)",
        ),
    ),
    terms=("sojourn", "total variation", "standard error"),
)
