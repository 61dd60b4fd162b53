"""A criterion over the simplex, with paths of α on it: a triangle, a curve, or a surface in 3-d."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.problems.objective import Objective, Surface
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.contours import regions_above
from pmc_core.viz.handles import DragPreview
from pmc_core.viz.marks.lines import Line
from pmc_core.viz.packing import Json
from pmc_core.viz.palette import AMBER, GREY, INK, SHADE, kernel_style
from pmc_core.viz.scene import Scene, scene_text

CORNERS: FloatArray = np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])
_LEVELS = 10
_EXACT = "exact, N → ∞"
_LABEL_SIDES = ("below-start", "below-end", "right")


def alpha_at(surface: Surface, size: int, x: float, y: float) -> FloatArray | None:
    """Return the α at a clicked point, or None if the point is well outside the simplex."""
    shares = (
        np.array([1 - x, x])
        if len(surface.face) == 2
        else np.linalg.solve(np.vstack([CORNERS.T, [1, 1, 1]]), [x, y, 1])
    )
    if not shares.min() > -0.05:
        return None
    alpha = np.zeros(size)
    alpha[list(surface.face)] = np.maximum(shares, 0)
    return alpha / float(alpha.sum())


@lru_cache(maxsize=24)
def _filled_contours(surface: Surface, lowest: float, span: float) -> Sequence[FloatArray]:
    """Return filled contours, spaced evenly in √(value − lowest) so that a bowl has even rings."""
    z = _LEVELS * np.sqrt(np.minimum((surface.values - lowest) / span, 1.5))
    x, y = np.moveaxis(surface.alphas @ CORNERS, -1, 0)
    return regions_above(x, y, z, range(1, _LEVELS + 1))


class SimplexChart:
    """A criterion's chart over the simplex. With over three kernels, it projects onto one face."""

    def __init__(
        self, objective: Objective, face: tuple[int, ...], name: str = "simplex", **layout: Any
    ) -> None:
        self.objective, self.surface = objective, objective.surface(face)
        self.names = [objective.specs[d].name for d in self.surface.face]
        self.lowest = float(self.surface.values.min())
        self.span = max(float(np.quantile(self.surface.values, 0.9)) - self.lowest, 1e-6)
        title = objective.label[0].upper() + objective.label[1:] + " over the simplex"
        notes = [] if objective.problem.exact else ["with log Z estimated"]
        if len(objective.specs) > 3:
            numbers = ", ".join(str(d + 1) for d in self.surface.face)
            notes.append(f"the face of kernels {numbers} only; paths are projected onto it")
        layout["note"] = "; ".join(notes)
        self.chart = (self._curve if len(self.names) == 2 else self._triangle)(name, title, layout)
        best = self.to_xy(objective.criterion.optimum[None])
        lowest = round(objective.value(objective.criterion.optimum), 9) + 0
        self.chart.scatter(best, INK, f"lowest, {lowest:.3g}", symbol="star", size=15)
        self.chart.alt_text = "Each point is a mixture α of the kernels, and each corner one kernel alone."

    def shares(self, alphas: FloatArray) -> FloatArray:
        own = alphas[:, list(self.surface.face)] + 1e-300
        shares: FloatArray = own / own.sum(axis=1, keepdims=True)
        return shares

    def to_xy(self, alphas: FloatArray) -> FloatArray:
        shares = self.shares(alphas)
        if len(self.names) == 2:
            return np.column_stack([shares[:, 1], self.surface.criterion(shares)])
        return shares @ CORNERS

    def add_path(
        self,
        alphas: FloatArray,
        limit: FloatArray,
        frames: IntArray,
        name: str,
        colour: str,
        symbol: str,
        previews: Sequence[DragPreview] = (),
    ) -> None:
        """Add a run's path of α and its exact `limit`, to which the `previews` belong."""
        self.chart.path(self.to_xy(alphas), colour, name, symbol=symbol, reveal=frames + 1, width=3)
        self.chart.path(
            self.to_xy(limit),
            INK,
            _EXACT,
            dash="dash",
            width=1.5,
            reveal=frames + 1,
            previews=previews,
        )
        if (scene := self.chart.scene) is not None:
            dashed = {"mode": "lines", "line": {"color": INK, "dash": "dash"}}
            scene.add(self._trace_3d(limit) | dashed, _EXACT)
            style = {"line": {"color": colour, "width": 6}, "marker": {"color": colour, "size": 3}}
            scene.add(self._trace_3d(alphas) | style, name, frames + 1)

    def add_flow(self) -> None:
        """Add arrows along F(α) − α, shortened so that they do not cross."""
        if len(self.names) == 2:
            return
        grid = np.array([(i, j, 9 - i - j) for i in range(10) for j in range(10 - i)]) + 1 / 3
        grid /= 10
        tails = grid @ CORNERS
        moves = np.array([self.surface.criterion.step(alpha) for alpha in grid]) @ CORNERS - tails
        lengths = np.maximum(np.linalg.norm(moves, axis=1, keepdims=True), 1e-12)
        moves *= 0.065 * np.tanh(lengths / 0.065) / lengths
        tips, sideways = tails + moves, moves[:, ::-1] * [1, -1]
        ends = np.vstack([tails, tips - 0.3 * moves + 0.15 * sideways, tips - 0.3 * moves - 0.15 * sideways])
        self.chart.segments(np.tile(tips, (3, 1)), ends, GREY, "flow of F", width=1.2)

    def add_3d_surface(self) -> None:
        if len(self.names) == 2:
            return
        x, y = np.moveaxis(self.surface.alphas @ CORNERS, -1, 0)
        z = self._capped(self.surface.values)
        mesh = {"type": "surface", "x": x, "y": y, "z": z, "opacity": 0.85}
        mesh |= {"colorscale": [[0, SHADE], [1, AMBER]], "showscale": False, "hoverinfo": "z"}
        corners = self._trace_3d(np.eye(len(self.objective.specs))[list(self.surface.face)])
        best = self._trace_3d(self.objective.criterion.optimum[None])
        scene = {
            "xaxis": {"visible": False},
            "yaxis": {"visible": False},
            "aspectratio": {"x": 1.5, "y": 1.3, "z": 0.8},
        }
        scene |= {
            "zaxis": {"title": {"text": self.objective.label}},
            "camera": {"eye": {"x": 0.65, "y": -2.15, "z": 1.2}, "center": {"x": 0, "y": 0, "z": -0.25}},
        }
        self.chart.scene = Scene(
            [
                mesh,
                corners | {"mode": "text", "text": [*map(scene_text, self.names)]},
                best | {"mode": "markers+text", "text": ["optimum"], "marker": {"color": INK, "size": 5}},
            ],
            {"scene": scene, "uirevision": "kept", "margin": dict.fromkeys("lrtb", 0), "showlegend": False},
        )

    def _capped(self, values: FloatArray) -> FloatArray:
        """Clip the values for drawing, since the criterion can be infinite at an edge."""
        return np.minimum(values, self.lowest + 3 * self.span)

    def _trace_3d(self, alphas: FloatArray) -> Json:
        z = self._capped(self.surface.criterion(self.shares(alphas))) + 0.03 * self.span
        x, y = self.to_xy(alphas).T
        return {"type": "scatter3d", "x": x, "y": y, "z": z, "hoverinfo": "skip"}

    def _curve(self, name: str, title: str, layout: dict[str, Any]) -> Chart:
        top = float(self._capped(self.surface.values).max())
        y = Axis(self.objective.label, (self.lowest - 0.1 * self.span, top + 0.05 * self.span))
        chart = Chart(name, title, Axis(f"share of “{self.names[1]}”", (-0.02, 1.02)), y, **layout)
        chart.line(self.surface.u, self.surface.values[0], SHADE, width=3)
        return chart

    def _triangle(self, name: str, title: str, layout: dict[str, Any]) -> Chart:
        x, y = Axis(range=(-0.05, 1.05), hidden=True), Axis(range=(-0.14, 0.92), hidden=True)
        chart = Chart(name, title, x, y, equal_aspect=True, expand_axes=True, **layout)
        chart.shade(_filled_contours(self.surface, self.lowest, self.span), 0.13)
        edge = CORNERS[[0, 1, 2, 0]]
        chart.background.append(Line(edge[:, 0], edge[:, 1], SHADE, width=1.5))
        for d, kernel, corner, side in zip(self.surface.face, self.names, CORNERS, _LABEL_SIDES, strict=True):
            colour, symbol = kernel_style(d)
            chart.points(corner[:1], corner[1:], colour, symbol=symbol, size=11)
            chart.labels.append((float(corner[0]), float(corner[1]), kernel, side, colour))
        return chart
