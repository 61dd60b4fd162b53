"""Charts of the reruns' estimates and intervals, against the central limit theorem."""

import numpy as np

from pmc_core.arrays import spread_indices
from pmc_core.lessons.kit.charts import Charts
from pmc_core.problems.problem import binned_density
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import AMBER, BLUE, GREEN, INK, VERMILION

from .experiment import ESTIMATORS, EXPERIMENT, ErrorBarOutcome

STYLES = (
    ("Last iteration, weighted", BLUE, "circle"),
    ("Last iteration, resampled", AMBER, "square"),
    ("Average of the iterations", GREEN, "diamond"),
)
_MAX_INTERVALS = 200


def draw(result: ErrorBarOutcome) -> Board:
    counts = spread_indices(len(result.estimates) + 1, 21)[1:]
    sds = result.spreads / np.sqrt(result.sizes[-1])
    half_width = 3.5 * min(max(sds[1], result.errors[-1, 1]), 3 * result.errors[-1].max() + 1e-12)
    edges, xs = (result.truth + half_width * np.linspace(-1, 1, size) for size in (36, 161))
    histograms = []
    scaling = Chart(
        "error",
        "Error against N",
        Axis("particles N", log=True),
        Axis("root mean square error", log=True),
        width=8,
    )
    for column, (name, colour, symbol) in enumerate(STYLES):
        heights = np.array(
            [binned_density(result.estimates[:count, column], None, edges) for count in counts]
        )
        density = np.exp(-(((xs - result.truth) / sds[column]) ** 2) / 2) / (np.sqrt(2 * np.pi) * sds[column])
        histograms.append(
            Chart(
                f"histogram-{ESTIMATORS[column]}",
                name,
                Axis("estimate"),
                Axis("", (0, 1.3 * max(density.max(), heights[-1].max()))),
            )
        )
        histograms[-1].histogram(edges, heights, colour)
        histograms[-1].line(xs, density, INK, "predicted", dash="dash", width=1.5)
        scaling.line(
            result.sizes, result.spreads[column] / np.sqrt(result.sizes), colour, dash="dash", width=1.2
        )
        scaling.points(
            result.sizes,
            result.errors[:, column],
            colour,
            ESTIMATORS[column],
            symbol=symbol,
            size=9,
        )

    values, halves = result.estimates[:_MAX_INTERVALS, 0], result.intervals[:_MAX_INTERVALS]
    runs = np.arange(1, len(values) + 1)
    missed = np.abs(result.estimates[:, 0] - result.truth) > result.intervals
    bars = Chart("intervals", "Each run's 95% interval", Axis("run"), Axis("estimate"), width=8, rows=2)
    bars.hline(result.truth, runs, "truth", dash="solid")
    for name, colour, width, chosen in (("covers", BLUE, 1.5, ~missed), ("misses", VERMILION, 4, missed)):
        centres = np.where(chosen[: len(values)], values, np.nan)
        ends = (np.column_stack([runs, centres + sign * halves]) for sign in (-1, 1))
        bars.segments(next(ends), next(ends), colour, name, width=width, reveal=3 * counts)
    captions = [
        f"{count} runs: {1 - missed[:count].mean():.0%} of the intervals cover the truth" for count in counts
    ]
    return Board([[bars, *histograms[:2]], [histograms[2], scaling]], captions)


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=("intervals", "histogram-weighted", "histogram-resampled", "histogram-averaged", "error"),
)
