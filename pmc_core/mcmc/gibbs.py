"""Gibbs for the means of share · N(μ₁, 1) + (1 − share) · N(μ₂, 1), with centred normal priors."""

from collections.abc import Iterator

import numpy as np

from pmc_core.arrays import FloatArray


def mixture_gibbs(
    data: FloatArray, share: float, prior_variance: float, starts: FloatArray, rng: np.random.Generator
) -> Iterator[FloatArray]:
    """Yield the means after each sweep, shape (chains, 2). A sweep draws the labels, and then the means."""
    means = starts
    while True:
        log_odds = np.log((1 - share) / share) + np.diff(means) * data - np.diff(means**2) / 2
        second = rng.random(log_odds.shape) * (1 + np.exp(np.minimum(-log_odds, 700))) < 1
        count, total = second.sum(axis=1), second @ data
        precisions = np.column_stack([len(data) - count, count]) + 1 / prior_variance
        centres = np.column_stack([data.sum() - total, total]) / precisions
        means = centres + rng.standard_normal(means.shape) / np.sqrt(precisions)
        yield means
