"""Proposals drawn as ellipses."""

from collections.abc import Sequence

import numpy as np

from pmc_core.amis.logistic import Logistic
from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Elliptical
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.truncated import TruncatedGaussian
from pmc_core.viz.chart import Chart
from pmc_core.viz.palette import kernel_style

_CIRCLE = 2 * np.stack([np.cos(np.linspace(0, 2 * np.pi, 41)), np.sin(np.linspace(0, 2 * np.pi, 41))], axis=1)


def ellipse(law: Distribution) -> FloatArray:
    """Two scales from the centre, in the first two coordinates."""
    if isinstance(law, Logistic):
        ring: FloatArray = _CIRCLE * law.scales[:2] * np.pi / np.sqrt(3)
        return ring
    shape = law.whole if isinstance(law, TruncatedGaussian) else law
    if not isinstance(shape, Elliptical):
        raise TypeError(f"{law!r} has no ellipse.")
    values: FloatArray = shape.mean[:2] + _CIRCLE @ shape.root[:2, :2].T
    return values


def add_ellipses(chart: Chart, proposals: Sequence[Distribution], colour: str) -> None:
    """One proposal per frame. Single ones leave a trail; a mixture's components have their own colours."""
    mixtures = [law for law in proposals if isinstance(law, Mixture)]
    if mixtures:
        for k, laws in enumerate(zip(*(mixture.components for mixture in mixtures), strict=True)):
            chart.path(np.array([*map(ellipse, laws)]), kernel_style(k)[0], width=2.5)
        return
    rings = np.array([*map(ellipse, proposals)])
    trail = np.pad(rings, [(0, 0), (0, 1), (0, 0)], constant_values=np.nan)
    chart.path(
        trail.reshape(-1, 2),
        colour,
        "earlier proposals",
        reveal=np.arange(len(rings)) * trail.shape[1],
        width=1,
        opacity=0.35,
    )
    chart.path(rings, colour, "proposal", width=3)
