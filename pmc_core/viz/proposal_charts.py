"""Proposals and kernels drawn as outlines."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Elliptical
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.truncated import TruncatedGaussian
from pmc_core.samplers.amis.logistic import Logistic
from pmc_core.viz.chart import Chart
from pmc_core.viz.marks.lines import LineStyle
from pmc_core.viz.palette import DASHES, kernel_style

_TURN = np.linspace(0, 2 * np.pi, 61)
CIRCLE: FloatArray = np.column_stack([np.cos(_TURN), np.sin(_TURN)])


def covariance_ellipse(matrix: FloatArray) -> FloatArray:
    """Return the one-sd ellipse of a covariance's first two coordinates, as offsets from its centre."""
    return CIRCLE @ np.linalg.cholesky(matrix[:2, :2]).T


def ellipse(distribution: Distribution) -> FloatArray:
    """Return the ellipse two scale units from a distribution's centre, in the first two coordinates."""
    if isinstance(distribution, Logistic):
        around_zero: FloatArray = 2 * CIRCLE * distribution.scales[:2] * np.pi / np.sqrt(3)
        return around_zero
    shape = distribution.whole if isinstance(distribution, TruncatedGaussian) else distribution
    if not isinstance(shape, Elliptical):
        raise TypeError(f"{distribution!r} has no ellipse.")
    return shape.mean[:2] + 2 * CIRCLE @ shape.root[:2, :2].T


def add_outline(
    chart: Chart, xy: FloatArray, index: int, shares: FloatArray, name: str = "", **style: Unpack[LineStyle]
) -> None:
    """Add the outline of kernel `index`, as bold in each frame as its mixture weight in `shares`."""
    style.update({"strength": shares, "dash": DASHES[index % len(DASHES)], "tween": True})
    chart.path(xy, kernel_style(index)[0], name, **style)


def add_ellipses(chart: Chart, proposals: Sequence[Distribution], colour: str) -> None:
    """Animate one proposal per frame, ahead of its draws. One that is not a mixture leaves a trail."""
    early = (0.0, 0.5)
    if mixtures := [distribution for distribution in proposals if isinstance(distribution, Mixture)]:
        shares = np.array([mixture.weights for mixture in mixtures])
        for k, components in enumerate(zip(*(mixture.components for mixture in mixtures), strict=True)):
            add_outline(chart, np.array([*map(ellipse, components)]), k, shares[:, k], width=3, during=early)
        return
    ellipses = np.array([*map(ellipse, proposals)])
    trail = np.pad(ellipses, [(0, 0), (0, 1), (0, 0)], constant_values=np.nan)
    passed = np.arange(len(ellipses)) * trail.shape[1]
    style: LineStyle = {"reveal": passed, "during": (0.0, 0.01), "width": 1, "opacity": 0.35}
    chart.path(trail.reshape(-1, 2), colour, "earlier proposals", **style)
    chart.path(ellipses, colour, "proposal", width=3, tween=True, during=early)
