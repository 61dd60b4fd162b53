"""Posterior predictive charts: the data with the fitted curve, and with replicated data."""

from typing import Any, Unpack

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, evenly, spread_indices
from pmc_core.formula.inputs import Input
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.marks.lines import LineStyle
from pmc_core.viz.palette import INK, KERNEL_COLOURS, kernel_style

from .predictions import Predictions

_ENDS = [0.05, 0.5, 0.95]
_MAX_POINTS, _MAX_ON_A_CURVE, _MAX_PREDICTED_GROUPS = 3000, 200, 4
_BANDS = "90% credible, and 90% predictive"


def level_axis(title: str, levels: tuple[str, ...]) -> Axis:
    """Return a vertical axis of a factor's levels, where long names have room."""
    ticks = {-float(k): name if len(name) < 20 else f"{name[:18]}…" for k, name in enumerate(levels)}
    return Axis(title, (0.4 - len(levels), 0.6), ticks=ticks)


def add_intervals(
    chart: Chart, ends: FloatArray, colour: str, name: str = "", **style: Unpack[LineStyle]
) -> None:
    """Add a horizontal interval for each level. `ends` is (low, middle, high) by level."""
    places = -np.arange(ends.shape[1], dtype=float)
    chart.segments(
        np.column_stack([ends[0], places]), np.column_stack([ends[2], places]), colour, name, **style
    )


def _by_group(name: str, prediction: Predictions, title: str, colour: str, layout: dict[str, Any]) -> Chart:
    (group,) = prediction.inputs
    codes, shown = group.values.astype(int), spread_indices(len(prediction.observed), _MAX_POINTS)
    chart = Chart(name, title, Axis(prediction.label), level_axis(group.label[1:-1], group.levels), **layout)
    rows = [codes == code for code in range(len(group.levels))]
    wide = np.transpose([np.quantile(prediction.replicated[:, each][:, :50], _ENDS) for each in rows])
    narrow = np.quantile(prediction.fitted[:, np.argmax(rows, axis=1)], _ENDS, axis=0)
    add_intervals(chart, wide, colour, "90% predictive", width=12, opacity=0.2)
    add_intervals(chart, narrow, colour, "90% credible", width=12, opacity=0.55)
    chart.points(prediction.observed[shown], -codes[shown], INK, "data", size=6, opacity=0.7)
    chart.points(narrow[1], -np.arange(len(rows)), colour, "fitted", symbol="diamond", size=13)
    return chart


def _add_curve(
    chart: Chart, prediction: Predictions, x: FloatArray, rows: IntArray, colour: str, is_predicted: bool
) -> None:
    rows = rows[np.argsort(x[rows], kind="stable")]
    rows = rows[spread_indices(len(rows), _MAX_ON_A_CURVE)]
    low, middle, high = np.quantile(prediction.fitted[:, rows], _ENDS, axis=0)
    if is_predicted:
        least, most = np.quantile(prediction.replicated[:, rows], _ENDS[::2], axis=0)
        chart.band(x[rows], least, most, colour, opacity=0.13)
    chart.band(x[rows], low, high, colour, opacity=0.3)
    chart.line(x[rows], middle, colour, width=2.5)


def _is_complete(predictor: Input) -> bool:
    """Return whether an input has no gaps. It may have some if only one branch of a where() reads it."""
    return not np.isnan(predictor.values).any()


def _x_axis(prediction: Predictions) -> tuple[str, FloatArray, bool]:
    """Return the x axis's label and values, and whether each group's fitted values form a curve along it."""
    kinds = [each.kind for each in prediction.inputs]
    if not all(map(_is_complete, prediction.inputs)):
        return "fitted value", np.median(prediction.fitted, axis=0), False
    lines = [each for each in prediction.inputs if each.kind in {"number", "time"}]
    if kinds.count("group") < 2 and "lag" in kinds:
        times = [each for each in lines if each.kind == "time"]
        return (times[0].label, times[0].values, True) if times else ("data row", prediction.rows, True)
    if kinds.count("group") < 2 and len(lines) == 1:
        return lines[0].label, lines[0].values, True
    if not kinds:
        return "data row", prediction.rows, True
    return "fitted value", np.median(prediction.fitted, axis=0), False


def data_chart(name: str, prediction: Predictions, title: str, colour: str, **layout: Any) -> Chart:
    """Return the data and the fit against the predictor, or against the fitted value if there are several."""
    if [each.kind for each in prediction.inputs] == ["group"] and _is_complete(prediction.inputs[0]):
        return _by_group(name, prediction, title, colour, layout)
    (label, x, has_curves), everything = _x_axis(prediction), np.arange(len(prediction.observed))
    low, high = np.quantile(prediction.replicated, [0.02, 0.98])
    low, high = min(low, prediction.observed.min()), max(high, prediction.observed.max())
    y = Axis(prediction.label, np.array([low, high]) + 0.06 * (high - low) * np.array([-1, 1]))
    chart = Chart(name, title, Axis(label), y, note=f"bands: {_BANDS}", **layout)
    chart.alt_text = "The data as points, with the fitted curve and its bands."
    group = next((each for each in prediction.inputs if each.kind == "group" and _is_complete(each)), None)
    members = [everything[group.values == k] for k in range(len(group.levels))] if group else [everything]
    if not has_curves:
        _add_curve(chart, prediction, x, everything, colour, True)
    for k, rows in enumerate(members):
        shade, symbol = kernel_style(k) if group else (INK, "circle")
        if has_curves:
            _add_curve(
                chart, prediction, x, rows, shade if group else colour, len(members) <= _MAX_PREDICTED_GROUPS
            )
        series = "data" if not group else group.levels[k] if len(members) <= len(KERNEL_COLOURS) else ""
        rows = rows[spread_indices(len(rows), _MAX_POINTS // len(members))]
        chart.points(x[rows], prediction.observed[rows], shade, series, symbol=symbol, size=7, opacity=0.8)
    if has_curves and len(members) > _MAX_PREDICTED_GROUPS:
        chart.note = "bands: 90% credible"
    return chart


def replicates_chart(name: str, prediction: Predictions, colour: str, **layout: Any) -> Chart:
    """Return a posterior predictive check: the data's histogram against those of replicated data."""
    observed, replicated = prediction.observed, prediction.replicated[:400]
    low = min(observed.min(), np.quantile(replicated, 0.005))
    high = max(observed.max(), np.quantile(replicated, 0.995))
    bins = int(np.clip(1.5 * np.sqrt(len(observed)), 6, 40))
    edges = evenly((low, max(high, np.nextafter(low, np.inf))), bins + 1)
    if not (replicated % 1).any() and high - low < 1e6:
        width = np.ceil((high - low + 1) / bins)
        edges = np.arange(np.floor(low) - 0.5, high + width, width)
    counts = [np.histogram(row, edges)[0] for row in replicated]
    fewest, most = np.repeat(np.quantile(counts, _ENDS[::2], axis=0), 2, axis=1)
    lower = np.mean(replicated.min(axis=1) <= observed.min())
    higher = np.mean(replicated.max(axis=1) >= observed.max())
    extremes = f"{lower:.0%} reach the data's lowest value, and {higher:.0%} its highest"
    note = extremes if len(np.unique(observed)) > 2 else ""
    real = np.histogram(observed, edges)[0]
    rows = Axis("rows", (0, 1.08 * max(most.max(), real.max())))
    chart = Chart(name, "Replicated data", Axis(prediction.label, edges[[0, -1]]), rows, note=note, **layout)
    chart.band(np.repeat(edges, 2)[1:-1], fewest, most, colour, "90% of replicates", opacity=0.4)
    chart.stairs(edges, real, INK, "real")
    return chart
