"""The checks of a particle filter. tests/benchmarks/filter_verdict.py counts how often they err."""

from collections.abc import Sequence

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.diagnostics.run import RunWarning
from pmc_core.filtering.monitor import StepStatistics
from pmc_core.filtering.overshoot import normal_edge
from pmc_core.text import listed

MIN_SUPPORT = 4
# Over a stretch of steps, even a support above that adds up to a large error.
MIN_LASTING_SUPPORT, LONG_STRETCH = 15, 20
# How far out the state may turn out to be, as shares of `normal_edge`: at one step, and over a short stretch.
FARTHEST, FARTHEST_LASTING, SHORT_STRETCH = 0.9, 0.6, 10
LARGEST_RELATIVE_VARIANCE = 0.07

_MAX_STEPS_NAMED = 5


def check_filter(
    steps: Sequence[StepStatistics], n: int, is_bootstrap: bool, names: Sequence[str]
) -> list[RunWarning]:
    """Return the filter's warnings. Each names its step, and says what to try."""
    edge, remedy = normal_edge(n), "more particles" + ', or proposal="experts" or "optimal"' * is_bootstrap
    # A collapse sets the other signs off too, and they would only point away from it.
    return (
        _collapse(steps, n, FARTHEST * edge, remedy)
        or _lasting_degeneracy(steps, n, remedy)
        or [*_lag(steps, edge, names), *_path_degeneracy(steps, names)]
    )


def _collapse(steps: Sequence[StepStatistics], n: int, farthest: float, remedy: str) -> list[RunWarning]:
    collapsed = [t for t, step in enumerate(steps) if step.support < MIN_SUPPORT or step.overshoot > farthest]
    if not collapsed:
        return []
    first, later = steps[collapsed[0]], collapsed[1:]
    if first.support < MIN_SUPPORT:
        what = f"the weight rests on about {first.support:.0f} of the {n:,} particles"
        value, limit = first.support, float(MIN_SUPPORT)
    else:
        what = f"the observation puts the state {first.overshoot:.1f} sds out, beyond the particles"
        value, limit = first.overshoot, farthest
    start = ", a narrower initial distribution" if collapsed[0] == 0 else ""
    again = f" It did so again at {listed('step', later, _MAX_STEPS_NAMED)}." if later else ""
    text = (
        f"The filter collapsed at step {collapsed[0]} (counting from 0): {what}.{again} If "
        "that observation is a mistake, mark it missing with NaN. Otherwise try heavier tails in the "
        f"model{start}, {remedy}."
    )
    return [RunWarning(text, "collapse", value, limit)]


def _lasting_degeneracy(steps: Sequence[StepStatistics], n: int, remedy: str) -> list[RunWarning]:
    shortage = _trailing_means(np.array([[1 / step.support] for step in steps]), LONG_STRETCH)[:, 0]
    if shortage.max() <= 1 / MIN_LASTING_SUPPORT:
        return []
    last = int(np.argmax(shortage > 1 / MIN_LASTING_SUPPORT))
    text = (
        f"From step {max(0, last + 1 - LONG_STRETCH)} to step {last} (counting from 0) the weight rests on "
        f"fewer than {MIN_LASTING_SUPPORT} of the {n:,} particles on average. Try {remedy}."
    )
    return [RunWarning(text, "low-ess", 1 / shortage.max(), MIN_LASTING_SUPPORT)]


def _lag(steps: Sequence[StepStatistics], edge: float, names: Sequence[str]) -> list[RunWarning]:
    """Warn if a linear smoother puts an earlier state where the filter had few particles."""
    shifts = np.zeros((len(steps), len(names)))
    for t in range(len(steps) - 1, 0, -1):
        shifts[t - 1] = steps[t].revision + steps[t].gain * shifts[t]
    means, stds, extents = np.array([[step.mean, step.std, step.extent] for step in steps]).swapaxes(0, 1)
    # A shift within the particles' extent is not judged: it may reach a rare regime that they did cover.
    judged = (np.abs(shifts) > 1.1 * extents) & (stds > 1e-12 * np.abs(means))
    distances = np.divide(np.abs(shifts), stds, out=np.zeros_like(stds), where=judged)
    lasting = _trailing_means(distances, SHORT_STRETCH)
    value, limit = distances.max(), FARTHEST * edge
    if value <= limit:
        value, limit = lasting.max(), FARTHEST_LASTING * edge
    if value <= limit:
        return []
    t, j = np.unravel_index(distances.argmax(), distances.shape)
    text = (
        f"The filter falls behind after step {t} (counting from 0): later observations put {names[j]} "
        f"{distances[t, j]:.1f} sds from its mean there, where it had few particles. Look for a shift "
        f"in the record, and try more noise in {names[j]} or more particles."
    )
    return [RunWarning(text, "lag", value, limit)]


def _path_degeneracy(steps: Sequence[StepStatistics], names: Sequence[str]) -> list[RunWarning]:
    # Capped, so that one thin step cannot pass for a lasting fault.
    capped = np.minimum([step.relative_variance for step in steps], 1.5 * LARGEST_RELATIVE_VARIANCE)
    variances = _trailing_means(capped, SHORT_STRETCH)
    if variances.max() <= LARGEST_RELATIVE_VARIANCE:
        return []
    t, j = np.argwhere(variances > LARGEST_RELATIVE_VARIANCE)[0]
    text = (
        f"By step {t} (counting from 0) the values of {names[j]} descend from only a few particles, and its "
        f"noise is too small to renew them. Try more particles or more noise in {names[j]}; if it is a "
        "constant, take it out of the state."
    )
    return [RunWarning(text, "few-families", variances.max(), LARGEST_RELATIVE_VARIANCE)]


def _trailing_means(values: FloatArray, length: int) -> FloatArray:
    """Return the mean of the `length` rows up to each. Rows before the first count as 0."""
    totals = np.cumsum(np.vstack([np.zeros((length, values.shape[1])), values]), axis=0)
    means: FloatArray = (totals[length:] - totals[:-length]) / length
    return means
