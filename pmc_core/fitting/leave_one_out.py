"""How well a model predicts each row from the others (Vehtari, Gelman and Gabry 2017)."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, log_sum_exp
from pmc_core.formula.program import Program
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.smoothing import smoothed

# Draws × rows is kept within the last, while that leaves the fewest.
_MAX_DRAWS, _MIN_DRAWS, _MAX_CELLS = 10_000, 1000, 20_000_000


@dataclass(frozen=True, eq=False)
class LeftOut:
    """By observed row: the log predictive density, and the k̂ of the weights behind it."""

    elpd: FloatArray
    pareto_k: FloatArray


def leave_one_out(program: Program, sample: WeightedSample) -> LeftOut:
    """Return each row's leave-one-out density, from a resample: that has the most distinct draws."""
    count = int(np.clip(min(_MAX_CELLS / len(program.rows), sample.ess), _MIN_DRAWS, _MAX_DRAWS))
    points = sample.points[draw_indices(sample.weights, count, "systematic", np.random.default_rng(0))]
    by_row = np.empty((len(program.observed_rows), count))
    for start in range(0, count, 100):
        by_row[:, start : start + 100] = program.log_likelihoods(points[start : start + 100]).T
    found = np.empty((2, len(by_row)))
    for row, logs in enumerate(by_row):
        weights, found[1, row] = smoothed(-logs)
        with_row, without = log_sum_exp(np.array([weights + logs, weights]), axis=1)
        found[0, row] = with_row - without
    return LeftOut(*found)
