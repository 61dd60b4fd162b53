"""Charts of a jump process that holds each draw for a time set by its weight."""

import numpy as np

from pmc_core.arrays import FloatArray, evenly
from pmc_core.jump.schemes import METROPOLIS
from pmc_core.lessons.basics.jump_charts import distribution_chart
from pmc_core.lessons.basics.jump_setup import EDGES, LABELS, SHOWN, TARGET
from pmc_core.lessons.basics.proposal_handles import add_proposal, as_weights, line_chart
from pmc_core.lessons.kit.charts import Charts
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.palette import BLUE, GREY, INK, algorithm_style
from pmc_core.viz.weight_charts import weight_function_chart

from .experiment import EXPERIMENT, SojournOutcome, SojournSettings

# No scheme has this colour.
_PROPOSAL = BLUE


def _distances(result: SojournOutcome) -> list[Chart]:
    example, times, colour = result.example, result.times, algorithm_style(result.scheme)[0]
    y, rate = Axis("total variation", (1e-4, 1.3), log=True), example.rate(result.scheme)
    own = Chart("distance", "Distance to π", Axis("t"), y, note="no bound" if np.isnan(rate) else "")
    own.line(
        times, example.grid.total_variation(result.exact), colour, "exact", reveal=np.arange(len(times)) + 1
    )
    if not np.isnan(rate):
        own.line(times, rate**times, INK, "bound", dash="dot")
    if result.scheme == "sahu-zhigljavsky" and np.isfinite(example.bound):
        printed = np.exp(-times * np.log1p(example.kappa * example.bound))
        own.line(times, printed, GREY, "as printed", dash="dashdot")
    every = Chart("schemes", "Every scheme", Axis("t"), y, note="bounds dotted", width=8)
    whole = np.arange(1.0, times[-1] + 1)
    add_lines(every, whole, LABELS, result.distances, width=1.5)
    for name in LABELS:
        bounds = example.rate(name) ** np.maximum(whole, 1e-9)
        every.line(whole, bounds, algorithm_style(name)[0], dash="dot", width=1.2)
    return [own, every]


def _time_held(path: FloatArray) -> FloatArray:
    """Return how long the path has been in its current state, at each of its times."""
    times, places = path.T
    arrivals = np.where(np.diff(places, prepend=np.nan) != 0, times - times[0], 0)
    held: FloatArray = times - np.maximum.accumulate(arrivals)
    return held


def draw(result: SojournOutcome) -> Board:
    colour, example, window = algorithm_style(result.scheme)[0], result.example, EDGES[SHOWN][[0, -1]]
    reached = np.searchsorted(result.path[:, 0], result.times + 1e-9)
    places, held, clock = result.path[:, 1:], _time_held(result.path), reached - 1
    path = Chart("path", "One path", Axis("t"), Axis("Y", window), note="long stays are heavy draws", width=6)
    path.path(result.path, colour, reveal=reached, width=2.5)
    path.scatter(result.path[:, None], colour, size=12, keyframes=clock)
    xs = evenly(window, 177)
    log_target = TARGET.logpdf(xs)
    densities = line_chart("proposal", "Target and proposal", xs, np.exp(log_target), width=6)
    previews = add_proposal(densities, xs, result.settings, SojournSettings.proposal, _PROPOSAL)
    densities.points(places, 0.004 + 0 * places, colour, "the path now", size=14, keyframes=clock)
    ratios = np.exp(np.minimum(log_target - example.proposal.logpdf(xs), 50))
    weights = weight_function_chart(
        xs, ratios, example.bound, _PROPOSAL, as_weights(previews, log_target), width=6
    )
    unit = 1 if result.scheme == METROPOLIS else example.kappa
    waited = np.column_stack([0 * held, held / unit])
    name = "time held so far" if unit == 1 else "time held so far ÷ κ"
    weights.line(np.tile(places, 2), waited, colour, name, width=8, keyframes=clock)
    histogram = distribution_chart(
        "histogram", "Y at time t, all paths", result.simulated, colour, result.exact, width=6
    )
    lines = [
        f"The path is at {places[row, 0]:.1f}, where the weight is {weight:.2g}. "
        f"It has stayed for {held[row]:.2g}."
        for row, weight in zip(clock, example.process.means(places[clock]) / example.kappa, strict=True)
    ]
    return Board(
        [[densities, path, weights, histogram], _distances(result)],
        [f"t = {t:g}" for t in result.times],
        narration=[line.replace("at -", "at −") for line in lines],
    )


CHARTS = Charts(
    EXPERIMENT, draw, names=("proposal", "path", "weight-function", "histogram", "distance", "schemes")
)
