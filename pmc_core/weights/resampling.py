"""Resampling. Each scheme is a way to place n pointers on the bar of cumulative weights."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, IntArray, Seed
from pmc_core.checks import as_choice, as_count, as_finite, as_generator
from pmc_core.errors import PmcError

Pointers = Callable[[FloatArray, int, np.random.Generator], FloatArray]


def multinomial_pointers(weights: FloatArray, n: int, rng: np.random.Generator) -> FloatArray:
    """Return independent uniforms in increasing order. Exponential gaps spare the sort."""
    places = np.cumsum(rng.standard_exponential(n + 1))
    return places[:-1] / float(places[-1])


def stratified_pointers(weights: FloatArray, n: int, rng: np.random.Generator) -> FloatArray:
    """Return one uniform in each of n equal strata."""
    return (np.arange(n) + rng.random(n)) / n


def systematic_pointers(weights: FloatArray, n: int, rng: np.random.Generator) -> FloatArray:
    """Return n evenly spaced numbers, all shifted by one uniform."""
    return (np.arange(n) + rng.random()) / n


def residual_pointers(weights: FloatArray, n: int, rng: np.random.Generator) -> FloatArray:
    """Return ⌊nω̄⌋ sure pointers in each particle's segment, and the rest drawn by what is left over."""
    # The nudge keeps 10 × 0.3 from rounding down to 2.
    counts = np.floor(n * weights * (1 + 1e-12)).astype(np.intp)
    if missing := n - int(counts.sum()):
        leftovers = np.maximum(n * weights - counts, 0.0)
        counts += np.bincount(pointed_at(leftovers, rng.random(missing)), minlength=len(weights))
    owners = np.repeat(np.arange(len(weights)), counts)
    ranks = np.arange(n) - (np.cumsum(counts) - counts)[owners]
    pointers: FloatArray = np.cumsum(weights)[owners] - weights[owners] * (1 - (ranks + 0.5) / counts[owners])
    return pointers


SCHEMES: dict[str, Pointers] = {
    "multinomial": multinomial_pointers,
    "stratified": stratified_pointers,
    "systematic": systematic_pointers,
    "residual": residual_pointers,
}


def pointed_at(weights: FloatArray, pointers: FloatArray) -> IntArray:
    """Return the particle whose segment holds each pointer in [0, 1]; never one of zero weight."""
    edges = np.cumsum(weights)
    # Rounding can push a pointer onto the bar's very end.
    places = np.minimum(pointers * edges[-1], np.nextafter(edges[-1], 0))
    indices: IntArray = np.searchsorted(edges, places, side="right")
    return indices


def _systematic_indices(weights: FloatArray, n: int, rng: np.random.Generator) -> IntArray:
    """Return the indices that a search for the pointers would give, by counting the pointers below each edge.

    The edges are in fixed point, since numpy's cumulative sum of integers is several times quicker.
    """
    bits = 62 - int(n).bit_length()
    edges = np.empty(len(weights), np.int64)
    np.multiply(weights, n * 2.0**bits / weights.sum(), out=edges, casting="unsafe")
    edges[0] += int((1 - max(rng.random(), 1e-9)) * 2**bits)
    np.cumsum(edges, out=edges)
    # The last particle of positive weight takes every pointer that is left, whatever the rounding.
    edges = edges[: np.searchsorted(edges, edges[-1])]
    edges >>= bits
    counts = np.bincount(edges, minlength=n)[:n]
    return np.cumsum(counts, out=counts)


def draw_indices(weights: FloatArray, n: int, scheme: str, rng: np.random.Generator) -> IntArray:
    """Return `resample` for weights known to be sound. Only the residual scheme needs them to sum to 1."""
    if scheme == "systematic" and n:
        return _systematic_indices(weights, n, rng)
    return pointed_at(weights, SCHEMES[scheme](weights, n, rng))


def resample(weights: ArrayLike, n: int, *, scheme: str = "multinomial", seed: Seed = None) -> IntArray:
    """Return indices drawn by weight, so that index i is expected n · weights[i] / Σ weights times.

    Parameters
    ----------
    weights : array_like
        Non-negative weights, not their logarithms. They need not sum to 1.
    n : int
        The number of indices.
    scheme : {"multinomial", "stratified", "systematic", "residual"}
        The first draws independently, and the others add less noise.
    seed : int or numpy.random.Generator, optional
        The source of random numbers.

    Returns
    -------
    ndarray
        The indices, in increasing order.

    Examples
    --------
    >>> print(pmc.resample([1, 0, 3], 4, scheme="systematic", seed=1))
    [0 2 2 2]
    """
    weights = as_finite(weights, "weights")
    if weights.ndim != 1 or (weights < 0).any() or not weights.any():
        raise PmcError("weights must be a vector of non-negative numbers, not all zero (and not logs).")
    weights = weights / weights.max()
    scheme = as_choice(scheme, "resampling scheme", SCHEMES)
    return draw_indices(weights / weights.sum(), as_count(n, "n", 0), scheme, as_generator(seed))
