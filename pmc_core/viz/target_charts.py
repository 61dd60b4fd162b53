"""Charts of a target's density, with particles over it and its marginals beside it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, evenly, midpoints, spread_indices
from pmc_core.problems.problem import Problem
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.contours import cell_centres, mass_regions
from pmc_core.viz.palette import GREY, INK, SHADE, kernel_style

# The limit over all frames of one chart, which keeps a page's download small.
MAX_CLOUD_POINTS = 11_000
# Axes whose spans differ by more than this are taken to be in unlike units.
_MAX_ASPECT = 4


@lru_cache(maxsize=32)
def _target_regions(problem: Problem, pair: tuple[int, int]) -> list[FloatArray]:
    side = 91 if problem.dim == 2 else 61
    edges = [evenly(problem.window[j], side + 1) for j in pair]
    xs, ys = map(midpoints, edges)
    if problem.dim == 2:
        grid = cell_centres(problem.window[list(pair)], side)
        logs = problem.logpdf(grid[:, list(pair)])
        return mass_regions(xs, ys, np.exp(logs - logs.max()).reshape(side, side))
    from scipy.ndimage import gaussian_filter

    counts = np.histogram2d(problem.draws[:, pair[0]], problem.draws[:, pair[1]], edges)[0]
    return mass_regions(xs, ys, gaussian_filter(counts.T, 1.5))


def plane_chart(name: str, title: str, names: Sequence[str], box: FloatArray, **layout: Any) -> Chart:
    """Return a chart of two coordinates, on one scale if their spans are similar."""
    spans = np.ptp(box, axis=1)
    layout = {"equal_aspect": bool(spans.max() < _MAX_ASPECT * spans.min()), "expand_axes": True} | layout
    return Chart(name, title, Axis(names[0], box[0]), Axis(names[1], box[1]), **layout)


def density_curve(problem: Problem, window: FloatArray | None = None) -> tuple[FloatArray, FloatArray]:
    xs = evenly(problem.window[0] if window is None else window, 241)
    return xs, np.exp(problem.logpdf(xs[:, None]))


def target_chart(
    name: str, title: str, problem: Problem, pair: tuple[int, int] = (0, 1), zoom: float = 1.4, **layout: Any
) -> Chart:
    """Return a chart of the density: a curve in one dimension, or else contours of one `pair`."""
    middle, names = problem.window.mean(axis=1, keepdims=True), problem.target.names
    window = middle + zoom * (problem.window - middle)
    if problem.dim == 1:
        xs, density = density_curve(problem, window[0])
        chart = Chart(
            name, title, Axis(names[0], window[0]), Axis("density", (0, 1.08 * density.max())), **layout
        )
        chart.band(xs, 0, density, SHADE, opacity=0.25)
        chart.line(xs, density, INK, width=1)
        return chart
    chart = plane_chart(name, title, [names[j] for j in pair], window[list(pair)], **layout)
    chart.shade(_target_regions(problem, pair))
    return chart


def chart_xy(
    chart: Chart, points: FloatArray, heights: FloatArray, pair: tuple[int, int] = (0, 1)
) -> FloatArray:
    """Return the (x, y) of points on a target's chart. In 1-d, y comes from `heights` in [0, 1]."""
    if points.shape[-1] > 1:
        return points[..., list(pair)]
    return np.stack(np.broadcast_arrays(points[..., 0], heights * np.max(np.asarray(chart.y.range))), axis=-1)


def jittered_heights(groups: IntArray, count: int = 1) -> FloatArray:
    """Return heights in [0, 1] that spread out 1-d particles, in a row for each of `count` kernels."""
    spread = 0.05 + 0.9 * (np.arange(groups.shape[-1]) * 0.618034 % 1)
    return np.where(groups < 0, spread, (groups + spread) / max(1, count))


def marker_sizes(weights: FloatArray) -> FloatArray:
    """Return marker diameters whose areas follow Nω̄, within limits. See AVERAGE_SIZE in particles.js."""
    sizes: FloatArray = np.clip(6 * np.sqrt(weights), 3, 30)
    return sizes


def add_cloud(
    chart: Chart,
    points: FloatArray,
    weights: FloatArray,
    groups: IntArray | None = None,
    pair: tuple[int, int] = (0, 1),
    colour: str = GREY,
    most: int = MAX_CLOUD_POINTS,
) -> None:
    """Add particles of shape (frames, n, d), sized by their weights Nω̄ and coloured by their kernels."""
    kept = spread_indices(points.shape[1], most // len(points))
    groups = None if groups is None else groups[:, kept]
    heights = (
        jittered_heights(np.full(len(kept), -1))
        if groups is None
        else jittered_heights(groups, int(groups.max()) + 1)
    )
    xy = chart_xy(chart, points[:, kept], heights, pair)
    chart.scatter(xy, colour, groups=groups, size=marker_sizes(weights[:, kept]), opacity=0.55)


def add_kernel_legend(chart: Chart, names: Sequence[str]) -> None:
    for index, name in enumerate(names):
        chart.legend_entry(name, *kernel_style(index))


def marginal_chart(
    problem: Problem, coordinate: int, edges: FloatArray, heights: FloatArray, colour: str, **layout: Any
) -> Chart:
    """Return a weighted histogram, fixed or by frame, against the true marginal."""
    truth, name = problem.marginal(coordinate, edges), problem.target.names[coordinate]
    chart = Chart(
        f"marginal-{coordinate + 1}",
        f"Marginal of {name}",
        Axis(name, edges[[0, -1]]),
        Axis("", (0, 1.5 * truth.max())),
        **layout,
    )
    chart.histogram(edges, heights, colour, "weighted sample")
    chart.line(midpoints(edges), truth, INK, "truth" if problem.exact else "long reference run", width=1.5)
    return chart
