"""Weights as time."""

import numpy as np

from pmc_core.arrays import evenly
from pmc_core.experiments.basics import sojourns
from pmc_core.experiments.basics.jump_setup import EDGES, LABELS, SHOWN
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.jump_charts import law_chart
from pmc_core.viz.palette import GREY, INK, algorithm_style
from pmc_core.viz.weight_charts import weight_function_chart


def _distances(result: sojourns.Convergence) -> list[Chart]:
    example, times, colour = result.example, result.times, algorithm_style(result.scheme)[0]
    y, rate = Axis("total variation", (1e-4, 1.3), log=True), example.rate(result.scheme)
    own = Chart("Distance to π", Axis("t"), y, note="no bound" if np.isnan(rate) else "")
    own.line(
        times, example.grid.total_variation(result.exact), colour, "exact", reveal=np.arange(len(times)) + 1
    )
    if not np.isnan(rate):
        own.line(times, rate**times, INK, "bound", dash="dot")
    if result.scheme == "sahu-zhigljavsky" and np.isfinite(example.bound):
        own.line(
            times,
            np.exp(-times * np.log1p(example.kappa * example.bound)),
            GREY,
            "as printed",
            dash="dashdot",
        )
    every, whole = (
        Chart("Every scheme", Axis("t"), y, note="bounds dotted", width=8),
        np.arange(1.0, times[-1] + 1),
    )
    add_lines(every, whole, LABELS, result.distances, width=1.5, size=5)
    for name in LABELS:
        every.line(
            whole,
            example.rate(name) ** np.maximum(whole, 1e-9),
            algorithm_style(name)[0],
            dash="dot",
            width=1.2,
        )
    return [own, every]


def draw(result: sojourns.Convergence) -> Board:
    colour, example, window = algorithm_style(result.scheme)[0], result.example, EDGES[SHOWN][[0, -1]]
    reached = np.searchsorted(result.path[:, 0], result.times + 1e-9)
    now = result.path[reached - 1][:, None]
    path = Chart("One path", Axis("t"), Axis("Y", window), note="long stays are heavy draws")
    path.path(result.path, colour, reveal=reached)
    path.dots(now, colour, size=10)
    xs = evenly(window, 177)
    weights = weight_function_chart(
        xs, example.process.means(xs[:, None]) / example.kappa, example.bound, GREY
    )
    weights.points(now[..., 1], example.process.means(now[..., 1])[:, None] / example.kappa, colour, size=10)
    law = law_chart("Y at time t, all paths", result.simulated, colour, result.exact)
    return Board([path, weights, law, *_distances(result)], [f"t = {t:g}" for t in result.times])


LESSON = Lesson(
    name="sojourns",
    page="jump",
    view="Sojourns",
    question="What if a weight were a length of time?",
    intro="Hold each draw for as long as its weight says, then jump to the next. Look in at time t and you "
    "tend to find a heavy draw: the state's law approaches the target.",
    settings=sojourns.SojournSettings,
    presets=sojourns.PRESETS,
    run=sojourns.run,
    draw=draw,
    prediction=Prediction(
        "The paper bounds the Sahu-Zhigljavsky distance by (1 + κw*)⁻ᵗ. That shrinks as the worst weight "
        "w* grows. Can it be right?",
        "No: a worse proposal cannot converge faster. The exact distance lies above the printed bound and "
        "below the corrected one.",
        sojourns.PRESETS["false-bound"].changes,
    ),
    try_this=(
        "Halve κ. What happens to the clock, and to the number of draws used?",
        "For Gåsemyr, find the largest κ at which the law is exact from the start.",
        "Which scale of the Cauchy proposal gives the smallest w*?",
    ),
    maths=(
        formulas.SOJOURNS,
        (
            "Sahu and Zhigljavsky keep a draw with chance κw ÷ (1 + κw), and Gåsemyr with chance min(1, "
            "κw). Both then hold it for a geometric time, with these means.",
            r"1 + \kappa w, \qquad \max(1, \kappa w)",
        ),
        (
            "With w* the largest weight, the bounds for exponential, Sahu-Zhigljavsky (corrected), Gåsemyr "
            "and Metropolis-Hastings are:",
            r"e^{-t / \kappa w^*}, \quad \left(\frac{\kappa w^*}{1 + \kappa w^*}\right)^t, \quad \left(1 - "
            r"\frac{1}{\kappa w^*}\right)_+^t, \quad \left(1 - \frac{1}{w^*}\right)^t",
        ),
    ),
    terms=("weight", "sojourn", "total variation"),
)
