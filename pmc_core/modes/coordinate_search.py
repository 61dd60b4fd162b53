"""Find each parameter's place and size, whatever its units, by moving one coordinate at a time."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.modes import tuning
from pmc_core.modes.mode import Mode
from pmc_core.modes.unconstrained import FARTHEST, UnconstrainedTarget


def _along_axis(space: UnconstrainedTarget, start: Mode, j: int, most_evaluations: int) -> Mode:
    """Maximise along axis j. The step grows only while the density allows, which avoids absurd values."""
    point, log_density, units = start.point, start.log_density, start.basis.diagonal().copy()
    step, axis, factors = units[j], np.eye(space.dim)[j], tuning.COORDINATE_STEPS
    for _ in range(tuning.MAX_COORDINATE_MOVES):
        if space.evaluations + 2 * len(factors) > most_evaluations or not FARTHEST**-1.5 < step < FARTHEST:
            break
        trials = point + np.multiply.outer([step * factors, -step * factors], axis)
        log_densities = space.logpdf(trials)
        side, k = np.unravel_index(log_densities.argmax(), log_densities.shape)
        # Far down a slope, only a large change stands out from the rounding.
        visible = max(tuning.COORDINATE_DROP, 1e-9 * abs(log_density))
        gentle = int(np.cumprod(log_densities.max(axis=0) > log_density - visible).sum())
        if log_densities.max() > log_density + max(tuning.TIE, 1e-12 * abs(log_density)):
            point, log_density, step = trials[side, k], float(log_densities.max()), step * factors[k]
        elif gentle == len(factors):
            step *= factors[-1] / factors[1]
        elif gentle == 0:
            step *= factors[0] / factors[-2]
        else:
            units[j] = step * factors[gentle - 1] / np.sqrt(visible / 2)
            break
    return Mode(point, log_density, np.diag(units))


def coordinate_search(space: UnconstrainedTarget, feasible_point: Mode, most_evaluations: int) -> Mode:
    """Return a start for Newton's method: roughly in place, with each axis roughly one sd long."""
    mode = feasible_point
    for _ in range(space.dim + 2):
        before = mode.log_density
        for j in range(space.dim):
            mode = _along_axis(space, mode, j, most_evaluations)
        if mode.log_density < before + tuning.SWEEP_GAIN:
            break
    return mode


def origin_and_unit(space: UnconstrainedTarget, mode: Mode) -> tuple[FloatArray, FloatArray]:
    """Return where to scatter starts, and how widely: 0 and 1, unless this mode shows other units."""
    size, bounded = np.abs(mode.point) + mode.sds, space.n_bounds > 0
    far = size > np.where(bounded, tuning.ORDINARY_LOG, tuning.ORDINARY)
    unit = np.where(
        far & ~bounded, tuning.SCATTER_SDS * mode.sds, np.where(size < 1 / tuning.ORDINARY, size, 1)
    )
    return np.where(far, mode.point, 0), unit
