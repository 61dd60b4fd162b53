"""Find the row of data that leaves a model with no density."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.formula.program import Program
from pmc_core.formula.statements import Likelihood
from pmc_core.tables.columns import listed_rows

_N_POINTS, _BATCH = 600, 20


def _test_points(bounds: FloatArray) -> FloatArray:
    """Return points within the bounds, at scales from a millionth to a trillion. They are always the same."""
    rng, (low, high), shape = np.random.default_rng(0), bounds.T, (_N_POINTS, len(bounds))
    spread = np.resize([0.5, 1, 3, 6], _N_POINTS)[:, None]
    sizes = 10.0 ** (spread * rng.uniform(-1, 2, shape))
    signs = np.where(rng.random(shape) < rng.random((_N_POINTS, 1)), -1, 1)
    with np.errstate(all="ignore"):
        between = low + (high - low) / (1 + sizes**signs)
        choices = [signs * sizes, low + sizes, high - sizes, between]
    points: FloatArray = np.choose(np.isfinite(low) + 2 * np.isfinite(high), choices)
    return points


def _impossible_rows(program: Program, likelihood: Likelihood, points: FloatArray) -> IntArray:
    is_possible = np.zeros(len(likelihood.rows), dtype=bool)
    for batch in np.split(points, _N_POINTS // _BATCH):
        is_possible |= np.isfinite(program.evaluate(batch, [likelihood.logs])[0]).any(axis=0)
        if is_possible.all():
            break
    return np.flatnonzero(~is_possible)


def _constant_arguments(program: Program, likelihood: Likelihood, k: int, points: FloatArray) -> list[str]:
    """Describe the arguments that have the same value at all the points, in the likelihood's kth row."""
    found = []
    arguments = program.evaluate(points[::_BATCH], likelihood.arguments)
    for argument, values in zip(likelihood.by_role, arguments, strict=True):
        role = "number of trials" if argument == "trials" else argument
        column = values[:, min(k, values.shape[1] - 1)]
        if not np.isfinite(column).any():
            found.append(f"its {role} is not a finite number")
        elif len(distinct := np.unique(column[np.isfinite(column)])) == 1:
            found.append(f"its {role} is {distinct[0] + 0:g}")
    return found


def impossible_data(program: Program) -> str:
    """Return a message that names a row to which no point gave a finite log density, or else ""."""
    points = _test_points(program.bounds)
    for likelihood in program.likelihoods:
        if not len(bad := _impossible_rows(program, likelihood, points)):
            continue
        rows, constants = likelihood.rows[bad], _constant_arguments(program, likelihood, bad[0], points)
        position = np.searchsorted(program.rows.kept, rows[0])
        inputs = [each for label, each in program.rows.inputs.items() if label in likelihood.logs.inputs]
        cells = " and ".join(
            f"{each.label.strip('[]')} is {each.levels[int(value)] if each.levels else format(value, 'g')}"
            for each in inputs[:6]
            if not np.isnan(value := each.values[position])
        )
        term = f"{likelihood.label} ~ {likelihood.distribution}" if likelihood.distribution else "the sum"
        cause = f"In {term}, {' and '.join(constants)} there, and no" if constants else f"In {term}, no"
        others = f" The same holds for {listed_rows(rows[1:].tolist())}." if len(rows) > 1 else ""
        return (
            f"Data row {rows[0] + 1}, where {cells}, is impossible under the model. {cause} value of the "
            f"parameters that was tried gives that row a finite log density.{others} Correct the data or "
            "the model, or check that the bounds and priors enclose the values that the data need."
        )
    return ""
