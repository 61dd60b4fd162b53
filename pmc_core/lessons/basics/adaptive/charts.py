"""Charts of chains that adapt on their own past."""

import numpy as np

from pmc_core.arrays import FloatArray, spread_indices
from pmc_core.lessons.kit.charts import Charts
from pmc_core.mcmc.controlled import CONTROLS
from pmc_core.mcmc.four_states import RULES, TARGET, last_move_limit
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart, categories
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.palette import INK, algorithm_style

from .experiment import DECAYS, EXPERIMENT, LABELS, AdaptiveOutcome
from .posterior import MEAN, SD

_TOP_ROW = ("fitted-normal", "frozen", "kept-wide")
_RULE_LABELS = {
    "last-move": "Four states: follow the last move",
    "coin-toss": "Four states: toss a coin",
    "diminishing": "Four states: shrinking gains",
}


def _chains_chart(name: str, title: str, moments: dict[str, FloatArray], x: Axis, width: int = 4) -> Chart:
    chart = Chart(name, title, x, Axis("chain's sd", (-0.03, 2 * SD)), width=width)
    for algorithm, xy in moments.items():
        colour, symbol = algorithm_style(algorithm)
        chart.scatter(xy, colour, symbol=symbol, opacity=0.65, tween=True)
    chart.scatter(np.array([[MEAN, SD]]), INK, "target", symbol="star", size=11)
    return chart


def _states_chart(rule: str, shares: FloatArray) -> Chart:
    """Return a bar chart of the time spent in each state. `shares` is (frame, state)."""
    states = np.arange(len(TARGET))
    x = categories([str(state + 1) for state in states], "state")
    chart = Chart(f"states-{rule}", _RULE_LABELS[rule], x, Axis("share of time", (0, 0.8)))
    for state in range(len(TARGET)):
        chart.bar(state, shares[:, state], algorithm_style(rule)[0], opacity=0.6)
    chart.points(states, TARGET, INK, "target", symbol="star", size=11)
    if rule == "last-move":
        chart.points(states, last_move_limit(), INK, "exact limit", symbol="diamond", size=8)
    return chart


def _scale_charts(result: AdaptiveOutcome) -> list[Chart]:
    shown = spread_indices(result.scales.shape[1], 200)
    y, charts = Axis("step size", (0.8 * result.scales.min(), 1.2 * result.scales.max()), log=True), []
    names = ("gains-constant", "gains-diminishing", "gains-summable")
    for name, decay, scales in zip(names, DECAYS, result.scales, strict=True):
        title = f"Tuning with gains 1 ÷ t^{decay:g}" if decay else "Tuning with constant gains"
        note = "Σγ is finite" if decay > 1 else "γ does not shrink" if not decay else "both conditions hold"
        charts.append(Chart(name, title, Axis("step"), y, note=note))
        reveal = np.searchsorted(shown, result.lengths)
        for trace in scales[shown].T:
            charts[-1].line(shown + 1, trace, algorithm_style("acceptance")[0], reveal=reveal, width=1)
    return charts


def draw(result: AdaptiveOutcome) -> Board:
    means = result.moments[..., 0]
    x = Axis("chain's mean", (min(means.min(), MEAN) - 0.1, max(means.max(), MEAN) + 0.1))
    moments = dict(zip(LABELS, result.moments, strict=True))
    failing = Chart(
        "failures", "Chains that fail", Axis("step"), Axis("share of chains", (-0.03, 1.03)), width=6
    )
    reveal = np.arange(len(result.lengths)) + 1
    add_lines(failing, result.lengths.astype(float), LABELS, result.failing, reveal=reveal)
    first = [
        *(_chains_chart(f"chains-{name}", LABELS[name], {name: moments[name]}, x) for name in _TOP_ROW),
        *map(_states_chart, RULES, result.shares.mean(axis=2)),
    ]
    others = [
        _chains_chart(
            "chains-kernel-density",
            LABELS["kernel-density"],
            {"kernel-density": moments["kernel-density"]},
            x,
            3,
        ),
        _chains_chart(
            "chains-controlled", "Controlled, three ways", {name: moments[name] for name in CONTROLS}, x, 3
        ),
        failing,
        *_scale_charts(result),
    ]
    return Board([first, others], [f"Step {length:,}" for length in result.lengths])


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=(
        "chains-fitted-normal",
        "chains-frozen",
        "chains-kept-wide",
        "states-last-move",
        "states-coin-toss",
        "states-diminishing",
        "chains-kernel-density",
        "chains-controlled",
        "failures",
        "gains-constant",
        "gains-diminishing",
        "gains-summable",
    ),
)
