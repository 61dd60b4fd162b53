"""Particles that travel from their ancestors, and work their weights out when they are pointed at."""

from collections.abc import Sequence

import numpy as np

from pmc_core.arrays import safe_log
from pmc_core.lessons.pmc.particles import Glimpse
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS
from pmc_core.viz.chart import Chart, Lineage
from pmc_core.viz.details import Details, Line, Number
from pmc_core.viz.palette import GREY, algorithm_style, kernel_style
from pmc_core.viz.target_charts import add_kernel_legend, chart_xy, jittered_heights, marker_sizes

_Parts = list[str | Number]
_FATE = Line("In this run", [Number("relative"), " × the average weight. Copies kept: ", Number("copies")])


def _weight_line(weighting: str, denominator: _Parts) -> Line:
    parts: _Parts = ["ω = ", Number("target"), " / ", *denominator, " = ", Number(weighting)]
    return Line(WEIGHTING_LABELS[weighting], parts, algorithm_style(weighting)[0])


def _story(names: Sequence[str], own: int, is_double: bool) -> list[Line]:
    densities = [Number(f"kernel {d}", kernel_style(d)[0]) for d in range(len(names))]
    listed: _Parts = [
        part for name, q in zip(names, densities, strict=True) for part in (", ", f"{name} ", q)
    ]
    terms: _Parts = [part for d, q in enumerate(densities) for part in (" + ", Number(f"share {d}"), "×", q)]
    lines = [
        Line(names[own], ["moved it here, where π = ", Number("target")], kernel_style(own)[0]),
        Line("q of that move", listed[1:]),
        _weight_line("d-kernel", [densities[own]]),
        _weight_line("rao-blackwell", ["(", *terms[1:], ")"]),
    ]
    if is_double:
        lines.append(_weight_line("double-rao-blackwell", [Number("marginal")]))
    return [*lines, _FATE]


def details_of(seen: Sequence[Glimpse], names: Sequence[str]) -> Details:
    """With a row for each glimpse."""
    last = seen[-1].logs
    logs = {name: np.array([one.logs.get(name, last[name] + np.nan) for one in seen]) for name in last}
    logs["relative"] = safe_log([one.weights for one in seen])
    logs["copies"] = safe_log([one.copies for one in seen])
    lines = {own: _story(names, own, "marginal" in last) for own in range(len(names))}
    return Details(lines | {-1: [Line("At the start", ["drawn from the initial proposal"]), _FATE]}, logs)


def add_swarm(chart: Chart, seen: Sequence[Glimpse], names: Sequence[str]) -> None:
    points, parents, chosen, weights, copies = (
        np.array([getattr(one, field) for one in seen])
        for field in ("points", "parents", "chosen", "weights", "copies")
    )
    heights = jittered_heights(chosen, len(names))
    chart.scatter(
        chart_xy(chart, points, heights),
        GREY,
        groups=chosen,
        size=marker_sizes(weights),
        opacity=0.7,
        lineage=Lineage(chart_xy(chart, parents, heights), copies),
        details=details_of(seen, names),
    )
    add_kernel_legend(chart, names)
