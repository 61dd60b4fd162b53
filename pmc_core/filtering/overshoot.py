"""How far outside a cloud of particles an observation puts the state.

Weights cannot tell: those of the few outermost particles look alike whether the mass is near or far.
"""

import math

import numpy as np

from pmc_core.arrays import FloatArray

_MIN_POINTS, _MAX_POINTS = 10, 2000
# The share of the log-likelihood's variance that a parabola may leave unexplained.
_LARGEST_MISFIT = 0.2
# Where the likelihood peaks inside the cloud, more particles than this lie beyond the likeliest.
_MAX_BEYOND_BEST = 4
# A cloud that ends before this share of a normal one's edge has several modes, and its sd is no guide.
_SHORTEST_TAIL = 0.6


def normal_edge(n: int) -> float:
    """Return about the farthest of n normal draws, in sds."""
    return math.sqrt(2 * math.log(n))


def overshoot(cloud: FloatArray, log_likelihoods: FloatArray) -> float:
    """Return the posterior's centre, in the cloud's sds, if that is past its last particle; otherwise 0.

    Along the likelihood's slope, the cloud is taken as normal and the log-likelihood as a parabola.
    """
    usable = np.flatnonzero(log_likelihoods > -1e100)[:: 1 + len(cloud) // _MAX_POINTS]
    if len(usable) < _MIN_POINTS + 2 * cloud.shape[1]:
        return 0.0
    points, logs = _standardised(cloud), log_likelihoods[usable] - log_likelihoods[usable].mean()
    slope = np.linalg.lstsq(points[usable], logs, rcond=1e-6)[0]
    places = _standardised(points @ slope[:, None])[:, 0]
    if np.count_nonzero(places > places[log_likelihoods.argmax()]) > _MAX_BEYOND_BEST:
        return 0.0
    if places.max() < _SHORTEST_TAIL * normal_edge(len(cloud)):
        return 0.0
    outer = places[usable] > 0
    centre = _posterior_centre(places[usable][outer], logs[outer])
    return centre if centre > places.max() else 0.0


def _posterior_centre(places: FloatArray, logs: FloatArray) -> float:
    """Return the mean under a standard normal prior, or 0 if no parabola fits the log-likelihoods."""
    if len(places) < _MIN_POINTS:
        return 0.0
    terms = np.column_stack([np.ones_like(places), places, -(places**2) / 2])
    coefficients = np.linalg.lstsq(terms, logs, rcond=1e-6)[0]
    if not np.var(logs - terms @ coefficients) < _LARGEST_MISFIT * np.var(logs):
        return 0.0
    _, pull, curvature = coefficients
    return float(pull / (1 + max(curvature, 0)))


def _standardised(points: FloatArray) -> FloatArray:
    """Return each column in its own sds from its mean. One that does not vary becomes 0."""
    centred = points - points[0]
    centred -= centred.mean(axis=0)
    values: FloatArray = centred / np.maximum(centred.std(axis=0), 1e-300)
    return values
