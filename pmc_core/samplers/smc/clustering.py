"""A Student mixture fitted quickly to a population, with a bell wherever the particles call for one."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, log_sum_exp, spread_indices
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.stack import Stack

_MOST_BELLS, _MOST_POINTS, _ROUNDS = 6, 3000, 2
# A particle whose log weight against the bells is this far above the median calls for another.
_SURPRISE = 2.0


def _bell(points: FloatArray, fallback: FloatArray, worth: float) -> StudentT:
    """`fallback` is a covariance that counts for `worth` points. Few points say little about correlations."""
    n, dim = points.shape
    centred = points - (mean := points.mean(axis=0))
    squares, shrinkage = centred.T @ centred, max(1e-9, min(1, (2 * dim / n) ** 2))
    squares = (1 - shrinkage) * squares + np.diag(shrinkage * squares.diagonal())
    return StudentT(mean, (squares + worth * fallback) / (n + worth), 4 + 2 * dim)


def _clusters(points: FloatArray, owners: IntArray, whole: StudentT) -> tuple[list[StudentT], FloatArray]:
    """A bell for each owner's points, and its log density at all of them, times its share."""
    groups = [points[owners == owner] for owner in np.unique(owners)]
    bells = [_bell(group, whole.scale, 4 / len(group) ** 2) for group in groups]
    logs = [
        bell.logpdf(points) + np.log(len(group) / len(points))
        for bell, group in zip(bells, groups, strict=True)
    ]
    return bells, np.array(logs)


def fitted_bells(points: FloatArray, heights: FloatArray, least_variances: FloatArray) -> Stack:
    """`heights` is the log density that the points follow. The first bell covers them all."""
    # Resampling leaves copies side by side, and they would pass for a narrow mode.
    distinct = np.flatnonzero(np.append(True, (points[1:] != points[:-1]).any(axis=1)))
    distinct = distinct[spread_indices(len(distinct), _MOST_POINTS)]
    whole = _bell(points, np.diag(least_variances), 1)
    points, heights, dim = points[distinct], heights[distinct], points.shape[1]
    bells, logs, owners = [whole], whole.logpdf(points)[None], np.zeros(len(points), dtype=np.intp)
    for fresh in range(1, min(_MOST_BELLS, len(points) // (12 * dim))):
        surprises = heights - log_sum_exp(logs)
        if surprises[seed := surprises.argmax()] < np.median(surprises) + _SURPRISE + dim / 10:
            break
        gaps = np.linalg.norm((points - points[seed]) @ bells[owners[seed]].whitener.T, axis=1)
        owners[np.argpartition(gaps, 2 * dim + 4)[: 2 * dim + 4]] = fresh
        for _ in range(_ROUNDS):
            bells, logs = _clusters(points, owners, whole)
            owners = logs.argmax(axis=0)
    if len(bells) == 1:
        return Stack(np.ones(1), [whole])
    bells, logs = _clusters(points, owners, whole)
    # Small clusters get more than their share, since they may soon be the heavy ones.
    shares = np.sqrt(np.unique(owners, return_counts=True)[1])
    return Stack(np.append(0.15, 0.85 * shares / shares.sum()), [whole, *bells])
