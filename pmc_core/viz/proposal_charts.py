"""Proposals and kernels drawn as outlines."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Elliptical
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.truncated import TruncatedGaussian
from pmc_core.samplers.amis.logistic import Logistic
from pmc_core.viz.chart import Chart
from pmc_core.viz.palette import DASHES, kernel_style

_TURN = np.linspace(0, 2 * np.pi, 61)
CIRCLE: FloatArray = np.column_stack([np.cos(_TURN), np.sin(_TURN)])


def ring(matrix: FloatArray) -> FloatArray:
    """The offsets that are one scale from a centre, in the first two coordinates."""
    offsets: FloatArray = CIRCLE @ np.linalg.cholesky(matrix[:2, :2]).T
    return offsets


def ellipse(law: Distribution) -> FloatArray:
    """Two scales from the centre, in the first two coordinates."""
    if isinstance(law, Logistic):
        around_zero: FloatArray = 2 * CIRCLE * law.scales[:2] * np.pi / np.sqrt(3)
        return around_zero
    shape = law.whole if isinstance(law, TruncatedGaussian) else law
    if not isinstance(shape, Elliptical):
        raise TypeError(f"{law!r} has no ellipse.")
    values: FloatArray = shape.mean[:2] + 2 * CIRCLE @ shape.root[:2, :2].T
    return values


def add_outline(chart: Chart, spots: FloatArray, index: int, shares: FloatArray, **style: Any) -> None:
    """Kernel number `index`, as bold in each frame as its share."""
    dash = DASHES[index % len(DASHES)]
    chart.path(spots, kernel_style(index)[0], strength=shares, dash=dash, glides=True, **style)


def add_ellipses(chart: Chart, proposals: Sequence[Distribution], colour: str) -> None:
    """One proposal per frame, which moves before its draws do. Single ones leave a trail."""
    early = (0.0, 0.5)
    if mixtures := [law for law in proposals if isinstance(law, Mixture)]:
        shares = np.array([mixture.weights for mixture in mixtures])
        for k, laws in enumerate(zip(*(mixture.components for mixture in mixtures), strict=True)):
            add_outline(chart, np.array([*map(ellipse, laws)]), k, shares[:, k], width=3, during=early)
        return
    rings = np.array([*map(ellipse, proposals)])
    trail = np.pad(rings, [(0, 0), (0, 1), (0, 0)], constant_values=np.nan)
    passed = np.arange(len(rings)) * trail.shape[1]
    style: dict[str, Any] = {"reveal": passed, "during": (0.0, 0.01), "width": 1, "opacity": 0.35}
    chart.path(trail.reshape(-1, 2), colour, "earlier proposals", **style)
    chart.path(rings, colour, "proposal", width=3, glides=True, during=early)
