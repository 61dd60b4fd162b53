"""Charts of a typed model's fit, its predictions and its priors."""

from dataclasses import replace

from pmc_core.lessons.kit.charts import Charts
from pmc_core.viz.board import Board, Panel
from pmc_core.viz.chart import Chart
from pmc_core.viz.corner import sample_screens, summary_table
from pmc_core.viz.palette import BLUE, VIOLET
from pmc_core.viz.tables import comparison_table

from .data_charts import data_chart, replicates_chart
from .experiment import EXPERIMENT, KEPT, NEW, Fitted, Posterior
from .prior_charts import group_charts, prior_charts


def _predictive_charts(fitted: Fitted, title: str, colour: str, width: int) -> list[list[Chart]]:
    """Return two charts for each likelihood: the data, of this `width`, and the replicated data."""
    return [
        [
            data_chart(f"data-{number}", found, title, colour, width=width, rows=2),
            replicates_chart(f"replicates-{number}", found, colour, width=12 - width, rows=2),
        ]
        for number, found in enumerate(fitted.predictions, 1)
    ]


def _side_by_side(posterior: Posterior, kept: Fitted) -> list[list[Panel]]:
    sides = [
        _predictive_charts(kept, KEPT.capitalize(), VIOLET, 6),
        _predictive_charts(posterior.new, NEW.capitalize(), BLUE, 6),
    ]
    for charts in sides[0][:1]:
        charts[0].name, charts[1].name = "data-kept", "replicates-kept"
    firsts = [side[0] for side in sides if side]
    if len(firsts) == 2 and firsts[0][0].y.title == firsts[1][0].y.title and firsts[0][0].y.ticks is None:
        firsts[0][0].y = firsts[1][0].y
    data: list[Panel] = [replace(charts[0], rows=1) for charts in firsts]
    if posterior.comparison is not None:
        data.append(comparison_table(posterior.comparison, rows=1))
    replicates: list[Panel] = [replace(charts[1], rows=1) for charts in firsts]
    summary = summary_table(kept.fit.sample, not kept.fit.evidence_doubt, kept.fit.prior_driven)
    return [data, [*replicates, replace(summary, name="summary-kept", title=f"Summary of {KEPT}")]]


def draw(posterior: Posterior) -> Board:
    new, sample = posterior.new, posterior.new.fit.sample
    screens: list[list[Panel]] = [
        [*pair] for pair in _predictive_charts(new, "The data and the fit", BLUE, 8)
    ]
    if posterior.kept:
        screens[:1] = _side_by_side(posterior, posterior.kept)
    if new.target.program.likelihoods:
        program = new.target.program
        screens += [[*group_charts(program, sample, BLUE)], [*prior_charts(program, sample, BLUE)]]
    screens += sample_screens(sample, BLUE, new.target, not new.fit.evidence_doubt, new.fit.prior_driven)
    return Board([screen for screen in screens if screen], top_share=0.72 if posterior.kept else 0.5)


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=("data", "replicates", "comparison", "groups", "prior", "summary", "marginal", "pair"),
)
