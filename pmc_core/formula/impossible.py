"""Find the row of data that leaves a model with no density."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.formula.functions import ARGUMENTS
from pmc_core.formula.program import Program
from pmc_core.formula.statements import Likelihood
from pmc_core.tables.columns import listed_rows

_PROBES, _BATCH = 600, 20


def _probes(bounds: FloatArray) -> FloatArray:
    """Return points within the bounds, at scales from a millionth to a trillion. They are always the same."""
    rng, (low, high), shape = np.random.default_rng(0), bounds.T, (_PROBES, len(bounds))
    reach = np.resize([0.5, 1, 3, 6], _PROBES)[:, None]
    sizes = 10.0 ** (reach * rng.uniform(-1, 2, shape))
    signs = np.where(rng.random(shape) < rng.random((_PROBES, 1)), -1, 1)
    with np.errstate(all="ignore"):
        between = low + (high - low) / (1 + sizes**signs)
        choices = [signs * sizes, low + sizes, high - sizes, between]
    points: FloatArray = np.choose(np.isfinite(low) + 2 * np.isfinite(high), choices)
    return points


def _never_possible(program: Program, likelihood: Likelihood, points: FloatArray) -> IntArray:
    is_possible = np.zeros(len(likelihood.rows), dtype=bool)
    for batch in np.split(points, _PROBES // _BATCH):
        is_possible |= np.isfinite(program.evaluate(batch, [likelihood.logs])[0]).any(axis=0)
        if is_possible.all():
            break
    return np.flatnonzero(~is_possible)


def _constant_arguments(program: Program, likelihood: Likelihood, k: int, points: FloatArray) -> list[str]:
    """Describe the law's arguments that have one value in the likelihood's kth row, at all the points."""
    if not likelihood.law:
        return []
    found = []
    arguments = program.evaluate(points[::_BATCH], likelihood.arguments)
    for argument, values in zip(ARGUMENTS[likelihood.law][1:], arguments, strict=True):
        role = "number of trials" if argument == "trials" else argument
        column = values[:, min(k, values.shape[1] - 1)]
        if not np.isfinite(column).any():
            found.append(f"its {role} is not a finite number")
        elif len(distinct := np.unique(column[np.isfinite(column)])) == 1:
            found.append(f"its {role} is {distinct[0] + 0:g}")
    return found


def impossible_data(program: Program) -> str:
    """Return a message that names a row to which no point gave a finite log density, or else ""."""
    points = _probes(program.bounds)
    for likelihood in program.likelihoods:
        if not len(bad := _never_possible(program, likelihood, points)):
            continue
        rows, constants = likelihood.rows[bad], _constant_arguments(program, likelihood, bad[0], points)
        place = np.searchsorted(program.rows.kept, rows[0])
        inputs = [each for label, each in program.rows.inputs.items() if label in likelihood.logs.inputs]
        cells = " and ".join(
            f"{each.label.strip('[]')} is {each.levels[int(value)] if each.levels else format(value, 'g')}"
            for each in inputs[:6]
            if not np.isnan(value := each.values[place])
        )
        law = f"{likelihood.label} ~ {likelihood.law}" if likelihood.law else "the sum"
        cause = f"In {law}, {' and '.join(constants)} there, and no" if constants else f"In {law}, no"
        others = f" The same holds for {listed_rows(rows[1:].tolist())}." if len(rows) > 1 else ""
        return (
            f"Data row {rows[0] + 1}, where {cells}, is impossible under the model. {cause} value of the "
            f"parameters that was tried gives that row a finite log density.{others} Correct the data or "
            "the model, or check that the bounds and priors enclose the values that the data need."
        )
    return ""
