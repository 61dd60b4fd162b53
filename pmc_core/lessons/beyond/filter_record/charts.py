"""Charts of the particle filters over a whole record."""

import numpy as np

from pmc_core.lessons.kit.charts import Charts
from pmc_core.viz.board import Board, frames_of
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.palette import GREY, INK, SHADE

from .experiment import EXPERIMENT, LABELS, FilterRecordOutcome


def draw(run: FilterRecordOutcome) -> Board:
    record, filters = run.record, run.filters.values()
    steps, frames = np.arange(float(len(record.means))), frames_of(len(record.means))
    labels = {name: LABELS[name] for name in run.filters}
    state = Chart("state", "The tracked state", Axis("step"), Axis(record.label), width=12)
    low, high = record.means - 2 * record.stds, record.means + 2 * record.stds
    state.band(steps, low, high, SHADE, "exact filter ± 2 sd", opacity=0.35)
    state.points(steps, record.observations, GREY, "observations", size=5)
    add_lines(state, steps, labels, np.array([one.means for one in filters]), reveal=frames + 1, width=1.3)
    mean_errors = [(one.means - record.means) / record.stds for one in filters]
    likelihood_errors = [np.cumsum(one.log_increments - record.log_increments) for one in filters]
    measures = (
        ("entropy", "Negated entropy", "0 is best", [one.entropy for one in filters]),
        ("ess", "ESS ÷ draws", "1 is best", [one.ess for one in filters]),
        ("error-mean", "Error of the mean", "in posterior sds", mean_errors),
        ("error-likelihood", "Error of the log-likelihood", "so far", likelihood_errors),
    )
    charts = []
    for name, title, note, rows in measures:
        charts.append(Chart(name, title, Axis("step"), Axis(""), note=note, width=6))
        charts[-1].hline(0, steps, colour=INK, dash="dot")
        add_lines(charts[-1], steps, labels, np.array(rows), reveal=frames + 1, width=1.5)
    entropy, ess, mean, likelihood = charts
    return Board([[state, ess, likelihood], [entropy, mean]], [f"Step {step}" for step in frames])


CHARTS = Charts(EXPERIMENT, draw, names=("state", "ess", "error-likelihood", "entropy", "error-mean"))
