"""Find each parameter's place and size, whatever its units, by moving one coordinate at a time."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.modes.mode import Peak
from pmc_core.modes.unconstrained import FARTHEST, FreeSpace

_FAN = 4.0 ** np.arange(-2, 3)
_MOST_MOVES = 150
# Another sweep follows one that gained this much, in logs.
_FAR_DOWN = 100
_ORDINARY, _ORDINARY_LOG = 1e3, 8


def _along_axis(space: FreeSpace, start: Peak, j: int, most_evaluations: int) -> Peak:
    """The step grows only while the density allows, so an ordinary model is never tried at absurd values."""
    point, height, units = start.point, start.height, start.basis.diagonal().copy()
    step, axis = units[j], np.eye(space.dim)[j]
    for _ in range(_MOST_MOVES):
        if space.evaluations + 2 * len(_FAN) > most_evaluations or not FARTHEST**-1.5 < step < FARTHEST:
            break
        trials = point + np.multiply.outer([step * _FAN, -step * _FAN], axis)
        heights = space.logpdf(trials)
        side, rung = np.unravel_index(heights.argmax(), heights.shape)
        # Far down a slope, only a large change stands out from the rounding.
        visible = max(2, 1e-9 * abs(height))
        gentle = int(np.cumprod(heights.max(axis=0) > height - visible).sum())
        if heights.max() > height + max(0.1, 1e-12 * abs(height)):
            point, height, step = trials[side, rung], float(heights.max()), step * _FAN[rung]
        elif gentle == len(_FAN):
            step *= _FAN[-1] / _FAN[1]
        elif gentle == 0:
            step *= _FAN[0] / _FAN[-2]
        else:
            units[j] = step * _FAN[gentle - 1] / np.sqrt(visible / 2)
            break
    return Peak(point, height, np.diag(units))


def oriented(space: FreeSpace, foothold: Peak, most_evaluations: int) -> Peak:
    """A start from which Newton's method can go on: roughly in place, with each axis roughly one sd long."""
    peak = foothold
    for _ in range(space.dim + 2):
        before = peak.height
        for j in range(space.dim):
            peak = _along_axis(space, peak, j, most_evaluations)
        if peak.height < before + _FAR_DOWN:
            break
    return peak


def origin_and_unit(space: FreeSpace, peak: Peak) -> tuple[FloatArray, FloatArray]:
    """Where to scatter starts, and how widely: 0 and 1, but where this peak shows other units."""
    size, bounded = np.abs(peak.point) + peak.sds, space.bounds_of > 0
    far = size > np.where(bounded, _ORDINARY_LOG, _ORDINARY)
    unit = np.where(far & ~bounded, 10 * peak.sds, np.where(size < 1 / _ORDINARY, size, 1))
    return np.where(far, peak.point, 0), unit
