"""A target as a backdrop, with particles over it and its marginals beside it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, evenly, midpoints, spread_indices
from pmc_core.problems.problem import Problem
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.figures import Json, packed
from pmc_core.viz.palette import GREY, INK, SHADE, kernel_style

# Over all frames of one chart: this keeps a page's download small.
MOST_CLOUD_POINTS = 11_000
_SIDE = 61
_CONTOUR_MASSES = (0.25, 0.5, 0.75, 0.9, 0.99)


def contours(
    xs: FloatArray, ys: FloatArray, density: FloatArray, colour: str = INK, opacity: float = 0.55
) -> Json:
    """Lines around the regions that hold 25, 50, 75, 90 and 99% of the mass. `density` is (y, x)."""
    ordered = np.sort(density, axis=None)[::-1]
    levels = ordered[np.searchsorted(np.cumsum(ordered) / ordered.sum(), _CONTOUR_MASSES)][::-1]
    logs = np.log(np.maximum([levels[0] / 1e3, *levels, ordered[0] * 1.001], 1e-300))
    heights = np.interp(np.log(np.maximum(density, 1e-300)), logs, [-2, *range(1, len(levels) + 2)])
    return {
        "type": "contour",
        "x": packed(xs),
        "y": packed(ys),
        "z": packed(np.round(28 * (heights + 2)).astype(np.uint8)),
        "contours": {"coloring": "none", "start": 84.5, "end": 197, "size": 28},
        "line": {"color": colour, "width": 1, "smoothing": 1},
        "opacity": opacity,
        "hoverinfo": "skip",
    }


@lru_cache(maxsize=32)
def _target_contours(problem: Problem, pair: tuple[int, int]) -> Json:
    edges = [evenly(problem.window[j], _SIDE + 1) for j in pair]
    xs, ys = map(midpoints, edges)
    if problem.dim == 2:
        grid = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
        logs = problem.logpdf(grid[:, list(pair)])
        return contours(xs, ys, np.exp(logs - logs.max()).reshape(_SIDE, _SIDE))
    from scipy.ndimage import gaussian_filter

    counts = np.histogram2d(problem.draws[:, pair[0]], problem.draws[:, pair[1]], edges)[0]
    return contours(xs, ys, gaussian_filter(counts.T, 1.2))


def density_curve(problem: Problem, window: FloatArray | None = None) -> tuple[FloatArray, FloatArray]:
    xs = evenly(problem.window[0] if window is None else window, 241)
    return xs, np.exp(problem.logpdf(xs[:, None]))


def target_chart(
    title: str, problem: Problem, pair: tuple[int, int] = (0, 1), zoom: float = 1.4, **shape: Any
) -> Chart:
    """The density in one dimension, and contours of a pair of coordinates in more."""
    middle, names = problem.window.mean(axis=1, keepdims=True), problem.target.names
    window = middle + zoom * (problem.window - middle)
    if problem.dim == 1:
        xs, density = density_curve(problem, window[0])
        chart = Chart(title, Axis(names[0], window[0]), Axis("density", (0, 1.08 * density.max())), **shape)
        chart.band(xs, 0, density, SHADE, opacity=0.25)
        chart.line(xs, density, INK, width=1)
        return chart
    chart = Chart(title, *(Axis(names[j], window[j]) for j in pair), **shape)
    chart.backdrop.append(_target_contours(problem, pair))
    return chart


def places(chart: Chart, points: FloatArray, lanes: FloatArray, pair: tuple[int, int] = (0, 1)) -> FloatArray:
    """Where points go on a target's chart. In one dimension their height is `lanes`, from 0 to 1."""
    if points.shape[-1] > 1:
        return points[..., list(pair)]
    return np.stack(np.broadcast_arrays(points[..., 0], lanes * np.max(np.asarray(chart.y.range))), axis=-1)


def weight_sizes(weights: FloatArray) -> FloatArray:
    """Marker diameters whose areas follow Nω̄, within what can be seen."""
    sizes: FloatArray = np.clip(4 * np.sqrt(weights), 2.5, 20)
    return sizes


def add_cloud(
    chart: Chart,
    points: FloatArray,
    weights: FloatArray,
    groups: IntArray | None = None,
    pair: tuple[int, int] = (0, 1),
    colour: str = GREY,
    most: int = MOST_CLOUD_POINTS,
) -> None:
    """Particles of shape (frames, n, d), sized by their weights Nω̄ and coloured by their kernels."""
    kept = spread_indices(points.shape[1], most // len(points))
    lanes = 0.05 + 0.9 * (np.arange(len(kept)) * 0.618034 % 1)
    if groups is not None:
        groups = groups[:, kept]
        lanes = np.where(groups < 0, lanes, (groups + lanes) / max(1, groups.max() + 1))
    spots = places(chart, points[:, kept], lanes, pair)
    sizes = weight_sizes(weights[:, kept])
    chart.dots(spots, colour, groups=groups, size=sizes, opacity=0.65)


def add_kernel_keys(chart: Chart, names: Sequence[str]) -> None:
    for index, name in enumerate(names):
        chart.key(name, *kernel_style(index))


def marginal_chart(
    problem: Problem, coordinate: int, edges: FloatArray, heights: FloatArray, colour: str, **shape: Any
) -> Chart:
    """A weighted histogram, still or by frame, against the true marginal."""
    truth, name = problem.marginal(coordinate, edges), problem.target.names[coordinate]
    chart = Chart(
        f"Marginal of {name}", Axis(name, edges[[0, -1]]), Axis("", (0, 1.5 * truth.max())), **shape
    )
    chart.histogram(edges, heights, colour, "weighted sample")
    chart.line(
        midpoints(edges),
        truth,
        INK,
        "truth" if problem.exact else "long reference run",
        width=1.5,
    )
    return chart
