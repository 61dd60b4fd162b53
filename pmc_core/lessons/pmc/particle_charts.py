"""Animated particles, with tooltips that work out their weights."""

from collections.abc import Sequence

import numpy as np

from pmc_core.arrays import safe_log
from pmc_core.lessons.pmc.recorders import ParticleSubset
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS
from pmc_core.viz.chart import Chart
from pmc_core.viz.palette import GREY, algorithm_style, kernel_style
from pmc_core.viz.target_charts import add_kernel_legend, chart_xy, jittered_heights, marker_sizes
from pmc_core.viz.tooltips import DetailLine, Details, Number

_Parts = list[str | Number]
_RESAMPLING_LINE = DetailLine(
    "In this run", [Number("relative"), " × the average weight. Copies kept: ", Number("copies")]
)


def _weight_line(weighting: str, denominator: _Parts) -> DetailLine:
    parts: _Parts = ["ω = ", Number("target"), " / ", *denominator, " = ", Number(weighting)]
    return DetailLine(WEIGHTING_LABELS[weighting], parts, algorithm_style(weighting)[0])


def _tooltip_lines(names: Sequence[str], own: int, is_double: bool) -> list[DetailLine]:
    densities = [Number(f"kernel {d}", kernel_style(d)[0]) for d in range(len(names))]
    listed: _Parts = [
        part for name, q in zip(names, densities, strict=True) for part in (", ", f"{name} ", q)
    ]
    terms: _Parts = [part for d, q in enumerate(densities) for part in (" + ", Number(f"share {d}"), "×", q)]
    lines = [
        DetailLine(names[own], ["moved it here, where π = ", Number("target")], kernel_style(own)[0]),
        DetailLine("q of that move", listed[1:]),
        _weight_line("d-kernel", [densities[own]]),
        _weight_line("rao-blackwell", ["(", *terms[1:], ")"]),
    ]
    if is_double:
        lines.append(_weight_line("double-rao-blackwell", [Number("marginal")]))
    return [*lines, _RESAMPLING_LINE]


def details_of(subsets: Sequence[ParticleSubset], names: Sequence[str]) -> Details:
    """Return the particles' tooltips, with a row for each subset."""
    last = subsets[-1].logs
    logs = {name: np.array([one.logs.get(name, last[name] + np.nan) for one in subsets]) for name in last}
    logs["relative"] = safe_log([one.weights for one in subsets])
    logs["copies"] = safe_log([one.copies for one in subsets])
    lines = {own: _tooltip_lines(names, own, "marginal" in last) for own in range(len(names))}
    return Details(
        lines | {-1: [DetailLine("At the start", ["drawn from the initial proposal"]), _RESAMPLING_LINE]},
        logs,
    )


def add_particles(chart: Chart, subsets: Sequence[ParticleSubset], names: Sequence[str]) -> None:
    points, parents, chosen, weights, copies = (
        np.array([getattr(one, field) for one in subsets])
        for field in ("points", "parents", "chosen", "weights", "copies")
    )
    heights = jittered_heights(chosen, len(names))
    chart.particles(
        chart_xy(chart, points, heights),
        chart_xy(chart, parents, heights),
        GREY,
        groups=chosen,
        size=marker_sizes(weights),
        opacity=0.7,
        copies=copies,
        details=details_of(subsets, names),
    )
    add_kernel_legend(chart, names)
