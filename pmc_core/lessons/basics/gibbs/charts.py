"""Charts of Gibbs chains trapped in the false mode, beside PMC."""

import numpy as np

from pmc_core.lessons.kit.charts import Charts, slider_for, sliders_in_box
from pmc_core.problems.mixture_means import WALK_VARIANCES
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.handles import Handle
from pmc_core.viz.mixture_charts import add_walks, highest_point, posterior_chart
from pmc_core.viz.palette import INK, algorithm_style

from .experiment import EXPERIMENT, LABELS, SWEEPS_SHOWN, GibbsOutcome

# Frames before the first estimate: the start, and single sweeps.
_EARLY = SWEEPS_SHOWN + 1


def _chains(result: GibbsOutcome) -> Chart:
    colour, symbol = algorithm_style("gibbs")
    chart = posterior_chart(
        "runs-gibbs", LABELS["gibbs"], result.model, width=6, rows=2, accent=colour, note="a dot per chain"
    )
    xy = np.concatenate([result.sweeps, result.estimates[0]])
    tails = np.full_like(xy, np.nan)
    tails[1:_EARLY] = result.sweeps[:-1]
    chart.arrows(tails, xy, colour, "a sweep", width=1.5, during=(0, 0.5))
    chart.scatter(xy, colour, symbol=symbol, size=10, opacity=0.55, tween=True, during=(0.4, 1))
    is_shared = not np.ptp(result.sweeps[0], axis=0).any()
    x, y = first = result.sweeps[0, 0] if is_shared else result.model.box.mean(axis=1)
    sliders = sliders_in_box(result.model.box, first)
    tag = "start" if is_shared else "drag to start all here"
    handle = Handle(
        "start",
        "Start every chain at",
        (x, y),
        sliders,
        colour=colour,
        tag=tag,
        is_control_only=not is_shared,
    )
    chart.handles.append(handle)
    chart.scatter(
        first[None],
        colour,
        symbol=symbol,
        size=26,
        opacity=0.3,
        previews=handle.move_previews(),
        is_control_only=not is_shared,
    )
    return chart


def _populations(result: GibbsOutcome) -> Chart:
    (colour, symbol), model, scale = algorithm_style("rao-blackwell"), result.model, result.settings.scale
    note = "a dot per run; rings are kernels"
    chart = posterior_chart(
        "runs-rao-blackwell", LABELS["rao-blackwell"], model, width=6, rows=2, accent=colour, note=note
    )
    chart.names["PMC"] = colour
    centre = highest_point(model)
    inwards = np.where(centre < model.box.mean(axis=1), 1, -1)
    dx, dy = arm = inwards * model.sd * np.sqrt(WALK_VARIANCES[-2]) * np.array([0.96, 0.28])
    x, y = centre + scale * arm
    slider = slider_for(result.settings, "scale", (dx, dy), stride=2)
    handle = Handle("scale", "PMC's step", (x, y), [slider], colour=colour, tag="step")
    chart.handles.append(handle)
    add_walks(chart, model, np.pad(result.alphas, [(_EARLY, 0), (0, 0)], "edge"), scale, handle)
    xy = np.pad(result.estimates[1], [(_EARLY, 0), (0, 0), (0, 0)], constant_values=np.nan)
    chart.scatter(xy, colour, symbol=symbol, size=11, opacity=0.55, tween=True)
    return chart


def draw(result: GibbsOutcome) -> Board:
    charts = [_chains(result), _populations(result)]
    for chart in charts:
        chart.scatter(result.model.grid.mean[None], INK, "posterior mean", symbol="star", size=10)
    failing = Chart(
        "failures",
        "Runs that fail",
        Axis("passes over the data"),
        Axis("share of runs", (-0.03, 1.03)),
        width=12,
    )
    reveal = np.pad(np.arange(len(result.spent)) + 1, (_EARLY, 0))
    add_lines(failing, result.spent.astype(float), LABELS, result.failing, reveal=reveal)
    trapped = result.model.in_second_mode(result.sweeps).sum(axis=1)
    lines = [
        f"{count:.0f} of the {result.sweeps.shape[1]} Gibbs chains are on the second mode's side. "
        f"A sweep is never refused. PMC has no estimate until {result.spent[0]:,} passes."
        for count in trapped
    ] + [
        f"Each dot is a run's estimate. {gibbs:.0%} of the Gibbs chains and {pmc:.0%} of the PMC runs fail."
        for gibbs, pmc in result.failing.T
    ]
    captions = ["Start", *(f"Sweep {t}" for t in range(1, _EARLY))]
    captions += [f"{spent:,} passes over the data" for spent in result.spent]
    return Board([charts, [failing]], captions, narration=lines)


CHARTS = Charts(EXPERIMENT, draw, names=("runs-gibbs", "runs-rao-blackwell", "failures"))
