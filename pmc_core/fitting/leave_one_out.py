"""How well a model predicts each row from the others (Vehtari, Gelman and Gabry 2017)."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, blocks, log_sum_exp
from pmc_core.formula.program import Program
from pmc_core.weights.diagnostics import PARETO_ALARM, smoothed
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample

# The draws are fewer if draws × rows would pass _MAX_CELLS, but never fewer than _MIN_DRAWS.
_MAX_DRAWS, _MIN_DRAWS, _MAX_CELLS = 10_000, 1000, 20_000_000


@dataclass(frozen=True, eq=False)
class LeftOut:
    """Each observed row's log predictive density, and the data rows, from 1, where its k̂ is too high."""

    elpd: FloatArray
    high_k_rows: list[int]


def leave_one_out(program: Program, sample: WeightedSample) -> LeftOut:
    """Return each row's leave-one-out density, estimated from a systematic resample of the draws."""
    count = int(np.clip(min(_MAX_CELLS / len(program.rows), sample.ess), _MIN_DRAWS, _MAX_DRAWS))
    points = sample.points[draw_indices(sample.weights, count, "systematic", np.random.default_rng(0))]
    by_row = np.empty((len(program.observed_rows), count))
    for block in blocks(count, 100):
        by_row[:, block] = program.log_likelihoods(points[block]).T
    elpd, pareto_k = np.empty((2, len(by_row)))
    for row, logs in enumerate(by_row):
        log_weights, pareto_k[row] = smoothed(-logs)
        elpd[row] = log_sum_exp(log_weights + logs) - log_sum_exp(log_weights)
    return LeftOut(elpd, (program.observed_rows[pareto_k > PARETO_ALARM] + 1).tolist())
