"""The start of α as a handle on the simplex, with the exact path from wherever it is dragged."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.lessons.kit.charts import StaleDragError
from pmc_core.lessons.pmc.setup import PmcSettings, Setup
from pmc_core.problems.objective import Objective
from pmc_core.text import numbers_text
from pmc_core.viz.handles import DragPreview, Handle, Slider
from pmc_core.viz.simplex_chart import CORNERS, SimplexChart

# A kernel with no share never comes back, so the handle stops short of the edges.
MIN_SHARE = 0.005
# Denser towards the edges, where a path depends most on its start.
_NODES = 1 / (1 + np.geomspace(1 / MIN_SHARE - 1, 1 / (1 / MIN_SHARE - 1), 17))
_MAX_STEPS_DRAWN, _MAX_STEPS_FOLLOWED = 10, 120


def _full_alpha(start: FloatArray, face: Sequence[int], shares: FloatArray) -> FloatArray:
    """Return the full α, given `shares` within the face. The other kernels keep their shares in `start`."""
    alphas = np.tile(start, (*shares.shape[:-1], 1))
    alphas[..., list(face)] = shares * start[list(face)].sum()
    return alphas


@lru_cache(maxsize=24)
def _paths(
    objective: Objective, weighting: str, start: tuple[float, ...], face: tuple[int, ...], iterations: int
) -> tuple[IntArray, FloatArray]:
    """Return some step numbers, and the exact α at those steps from each node of the grid."""
    if len(face) == 2:
        shares = np.column_stack([1 - _NODES, _NODES])
    else:
        u, v = np.meshgrid(_NODES, _NODES, indexing="ij")
        shares = np.stack([(1 - u) * (1 - v), u * (1 - v), v], axis=-1)
    starts, last = _full_alpha(np.array(start), face, shares), min(iterations, _MAX_STEPS_FOLLOWED)
    paths = objective.approximate_paths(weighting, starts.reshape(-1, len(start)), last)
    stays_put = np.allclose(paths[:, 0], paths[:, -1])
    steps = np.unique(
        [0, *np.geomspace(last if stays_put else 1, last, _MAX_STEPS_DRAWN).round().astype(int)]
    )
    return steps, paths[:, steps].reshape(*shares.shape[:-1], len(steps), -1)


class StartHandle:
    def __init__(self, simplex: SimplexChart, setup: Setup) -> None:
        self.simplex, self.setup, self.face = simplex, setup, simplex.surface.face
        self.grid = [_NODES] * (len(self.face) - 1)
        high = 1 - MIN_SHARE * (len(self.face) - 1)
        sliders = [
            Slider(share, MIN_SHARE, high, MIN_SHARE, (corner[0], corner[1]), stride=4)
            for share, corner in zip(simplex.shares(setup.alpha[None])[0, 1:], CORNERS[1:], strict=False)
        ]
        x, y = simplex.to_xy(setup.alpha[None])[0]
        is_face = len(self.face) < len(setup.alpha)
        label = "Starting α, within this face" if is_face else "Starting α"
        part = " ".join(map(str, self.face))
        self.handle = Handle("alpha", label, (x, y), sliders, part=part, tag="start", on_simplex=True)
        if setup.alpha[list(self.face)].any():
            simplex.chart.handles.append(self.handle)

    def _exact(self, weighting: str) -> tuple[IntArray, FloatArray]:
        # Only the face's total matters, which lets one table serve every drag.
        even = _full_alpha(self.setup.alpha, self.face, np.full(len(self.face), 1 / len(self.face)))
        return _paths(
            self.simplex.objective, weighting, tuple(even.round(9)), self.face, self.setup.iterations
        )

    def simplex_previews(self, weighting: str) -> list[DragPreview]:
        alphas = self._exact(weighting)[1]
        xy = self.simplex.to_xy(alphas.reshape(-1, alphas.shape[-1])).reshape(*alphas.shape[:-1], 2)
        return [
            DragPreview(self.handle, "x", self.grid, xy[..., 0]),
            DragPreview(self.handle, "y", self.grid, xy[..., 1]),
        ]

    def by_iteration(self, weighting: str) -> dict[int, list[DragPreview]]:
        """Return the previews of each kernel's line on the chart of α by iteration."""
        steps, alphas = self._exact(weighting)
        across = DragPreview(self.handle, "x", [], steps.astype(float))
        return {d: [across, DragPreview(self.handle, "y", self.grid, alphas[..., d])] for d in self.face}


def with_start(settings: PmcSettings, part: str, values: Sequence[float]) -> str:
    """Return the setting `alpha` after a drag."""
    start, face = settings.start(), [*map(int, part.split())]
    if max(face) >= len(start):
        raise StaleDragError
    return numbers_text(_full_alpha(start, face, np.array([1 - sum(values), *values])).round(6))
