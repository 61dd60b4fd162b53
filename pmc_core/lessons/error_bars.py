"""The central limit theorem on screen."""

import numpy as np

from pmc_core.arrays import spread_indices
from pmc_core.experiments import error_bars
from pmc_core.experiments.problems.problem import binned_density
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import AMBER, BLUE, GREEN, INK, VERMILION

STYLES = (
    ("Last iteration, weighted", BLUE, "circle"),
    ("Last iteration, resampled", AMBER, "square"),
    ("Average of the iterations", GREEN, "diamond"),
)
_MOST_INTERVALS = 200


def draw(result: error_bars.Replication) -> Board:
    counts = spread_indices(len(result.estimates) + 1, 21)[1:]
    sds = result.spreads / np.sqrt(result.sizes[-1])
    reach = 3.5 * min(max(sds[1], result.errors[-1, 1]), 3 * result.errors[-1].max() + 1e-12)
    edges, xs = (result.truth + reach * np.linspace(-1, 1, size) for size in (36, 161))
    laws = []
    scaling = Chart(
        "Error against N", Axis("particles N", log=True), Axis("root mean square error", log=True), width=5
    )
    for column, (name, colour, symbol) in enumerate(STYLES):
        heights = np.array(
            [binned_density(result.estimates[:count, column], None, edges) for count in counts]
        )
        bell = np.exp(-(((xs - result.truth) / sds[column]) ** 2) / 2) / (np.sqrt(2 * np.pi) * sds[column])
        laws.append(Chart(name, Axis("estimate"), Axis("", (0, 1.3 * max(bell.max(), heights[-1].max())))))
        laws[-1].histogram(edges, heights, colour)
        laws[-1].line(xs, bell, INK, "predicted", dash="dash", width=1.5)
        scaling.line(
            result.sizes, result.spreads[column] / np.sqrt(result.sizes), colour, dash="dash", width=1.2
        )
        scaling.points(
            result.sizes,
            result.errors[:, column],
            colour,
            error_bars.ESTIMATORS[column],
            symbol=symbol,
            size=9,
        )

    values, halves = result.estimates[:_MOST_INTERVALS, 0], result.intervals[:_MOST_INTERVALS]
    runs, missed = (
        np.arange(1, len(values) + 1),
        np.abs(result.estimates[:, 0] - result.truth) > result.intervals,
    )
    bars = Chart("Each run's 95% interval", Axis("run"), Axis("estimate"), width=7)
    bars.level(result.truth, runs, "truth", dash="solid")
    for name, colour, width, chosen in (("covers", BLUE, 1.2, ~missed), ("misses", VERMILION, 3, missed)):
        centres = np.where(chosen[: len(values)], values, np.nan)
        ends = (np.column_stack([runs, centres + sign * halves]) for sign in (-1, 1))
        bars.segments(next(ends), next(ends), colour, name, width=width, reveal=3 * counts)
    captions = [
        f"{count} runs: {1 - missed[:count].mean():.0%} of the intervals cover the truth" for count in counts
    ]
    return Board([*laws, bars, scaling], captions)


LESSON = Lesson(
    name="error-bars",
    page="error-bars",
    question="Can you trust PMC's error bars?",
    intro="Rerun the whole algorithm many times, and the estimates should pile up on a normal law whose "
    "width the theory gives in advance. "
    "Each run also reports its own interval, and 95% of those should cover the truth.",
    settings=error_bars.ErrorBarSettings,
    presets=error_bars.PRESETS,
    run=error_bars.run,
    draw=draw,
    prediction=Prediction(
        "Use only walks much narrower than the target. Do the intervals get wider, or do they lie?",
        "They lie. The weights' variance is infinite, so the theorem does not apply: most runs never meet "
        "the heavy weights, and report too small an error.",
        error_bars.PRESETS["too-narrow"].changes,
    ),
    try_this=(
        "Multiply N by 4. By what factor does the error fall?",
        "Compare the weighted and the resampled estimate. Which should you report?",
        "Start α at 0.01, 0.01, 0.98 with T = 2. Is the average still better than the last iteration?",
    ),
    maths=(
        formulas.VARIANCE,
        (
            "Theorem 5.2 of Douc et al. needs that to be finite for at least one kernel. Multinomial "
            "resampling adds the target's own variance.",
            r"\sqrt{N}\,(\hat h - \pi(h)) \to \mathcal{N}(0, \sigma_h^2), \qquad \text{resampled: } "
            r"\mathcal{N}(0, \sigma_h^2 + \mathrm{Var}_\pi\, h)",
        ),
        (
            "The iterations' errors are uncorrelated, so their average has this variance.",
            r"\frac{1}{N T^2} \sum_{t=1}^{T} \sigma_h^2(\alpha^t)",
        ),
        formulas.ESTIMATE,
    ),
    terms=("standard error", "resampling", "weight", "α"),
)
