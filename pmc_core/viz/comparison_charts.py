"""Charts that set algorithms side by side. `labels` maps each algorithm's name to its label."""

from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.viz.chart import Axis, Chart, categories
from pmc_core.viz.marks.lines import LineStyle
from pmc_core.viz.palette import INK, algorithm_style


def _colours(labels: Mapping[str, str]) -> dict[str, str]:
    return {label: algorithm_style(name)[0] for name, label in labels.items()}


def bars_chart(
    name: str,
    title: str,
    measure: str,
    labels: Mapping[str, str],
    measured: FloatArray,
    exact: FloatArray,
    **layout: Any,
) -> Chart:
    """Return a bar chart of measurements, with a marker at each exact value."""
    tallest = min(
        np.nanmax([measured, np.where(np.isfinite(exact), exact, 0)]),
        4 * np.nanmedian(measured) + measured[0],
    )
    y = Axis(measure, (0, 1.1 * tallest or 1))
    chart = Chart(name, title, categories(list(labels.values())), y, names=_colours(labels), **layout)
    for position, (algorithm, height) in enumerate(zip(labels, measured, strict=True)):
        chart.bar(position, height, algorithm_style(algorithm)[0])
    chart.points(np.arange(len(exact)), exact, INK, "exact", symbol="diamond", size=8)
    return chart


def boxes_chart(
    name: str, title: str, y: Axis, labels: Mapping[str, str], values: FloatArray, **layout: Any
) -> Chart:
    """Return a chart with a box plot of each row of `values`."""
    chart = Chart(name, title, categories(list(labels.values())), y, names=_colours(labels), **layout)
    for position, (algorithm, row) in enumerate(zip(labels, values, strict=True)):
        chart.box(position, row, algorithm_style(algorithm)[0])
    return chart


def add_lines(
    chart: Chart, x: FloatArray, labels: Mapping[str, str], rows: FloatArray, **style: Unpack[LineStyle]
) -> None:
    """Add a line for each row, in the style of its algorithm."""
    for (name, label), row in zip(labels.items(), rows, strict=True):
        colour, style["symbol"] = algorithm_style(name)
        chart.line(x, row, colour, label, **style)
