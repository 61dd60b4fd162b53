"""A Student mixture fitted quickly to a population, with a component for each cluster of particles."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, log_sum_exp, spread_indices
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.stack import StackedMixture

_MAX_COMPONENTS, _MAX_POINTS, _ROUNDS = 6, 3000, 2
# A particle whose log weight against the mixture is this far above the median starts another component.
_LARGEST_EXCESS = 2.0


def _component(points: FloatArray, fallback: FloatArray, prior_count: float) -> StudentT:
    """Return a Student fit. `fallback` is a covariance that counts for `prior_count` points."""
    # Few points say little about correlations, so those are shrunk.
    n, dim = points.shape
    centred = points - (mean := points.mean(axis=0))
    squares, shrinkage = centred.T @ centred, max(1e-9, min(1, (2 * dim / n) ** 2))
    squares = (1 - shrinkage) * squares + np.diag(shrinkage * squares.diagonal())
    return StudentT(mean, (squares + prior_count * fallback) / (n + prior_count), 4 + 2 * dim)


def _clusters(points: FloatArray, labels: IntArray, whole: StudentT) -> tuple[list[StudentT], FloatArray]:
    """Return a component for each label, and the log of its share times its density at every point."""
    groups = [points[labels == label] for label in np.unique(labels)]
    components = [_component(group, whole.scale, 4 / len(group) ** 2) for group in groups]
    logs = [
        component.logpdf(points) + np.log(len(group) / len(points))
        for component, group in zip(components, groups, strict=True)
    ]
    return components, np.array(logs)


def fitted_mixture(
    points: FloatArray, log_densities: FloatArray, least_variances: FloatArray
) -> StackedMixture:
    """Return a mixture for points whose target has these `log_densities`. Its first component covers all."""
    # Resampling leaves copies side by side, and they would pass for a narrow mode.
    distinct = np.flatnonzero(np.append(True, (points[1:] != points[:-1]).any(axis=1)))
    distinct = distinct[spread_indices(len(distinct), _MAX_POINTS)]
    whole = _component(points, np.diag(least_variances), 1)
    points, log_densities, dim = points[distinct], log_densities[distinct], points.shape[1]
    components, logs, labels = [whole], whole.logpdf(points)[None], np.zeros(len(points), dtype=np.intp)
    for fresh in range(1, min(_MAX_COMPONENTS, len(points) // (12 * dim))):
        log_weights = log_densities - log_sum_exp(logs)
        if log_weights[seed := log_weights.argmax()] < np.median(log_weights) + _LARGEST_EXCESS + dim / 10:
            break
        gaps = np.linalg.norm((points - points[seed]) @ components[labels[seed]].whitener.T, axis=1)
        labels[np.argpartition(gaps, 2 * dim + 4)[: 2 * dim + 4]] = fresh
        for _ in range(_ROUNDS):
            components, logs = _clusters(points, labels, whole)
            labels = logs.argmax(axis=0)
    if len(components) == 1:
        return StackedMixture(np.ones(1), [whole])
    components, logs = _clusters(points, labels, whole)
    # Small clusters get more than their share, since they may soon be the heavy ones.
    shares = np.sqrt(np.unique(labels, return_counts=True)[1])
    return StackedMixture(np.append(0.15, 0.85 * shares / shares.sum()), [whole, *components])
