"""Adaptive Metropolis (Haario, Saksman and Tamminen 2001), with Andrieu and Thoms' (2008) global scale."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.mcmc.controlled import SCALE_PER_SD
from pmc_core.mcmc.metropolis import LogDensity, accept_or_stay, first_step

_BATCH, _ACCEPTANCE = 20, 0.25


def adaptive_chains(
    logpdf: LogDensity, starts: FloatArray, steps: int, rng: np.random.Generator
) -> FloatArray:
    """Run adaptive chains, and return states of shape (steps, chain, d), the starts included.

    The first proposal has unit covariance. After each batch, a chain takes the covariance of the later half
    of its history, which discards the burn-in.
    """
    (chains, dim), step = starts.shape, first_step(logpdf, starts)
    states, sizes = np.empty((steps, chains, dim)), np.full(chains, SCALE_PER_SD / np.sqrt(dim))
    states[0], covs = starts, np.tile(np.eye(dim), (chains, 1, 1))
    for begin in range(1, steps, _BATCH):
        end, roots, chances = min(begin + _BATCH, steps), np.linalg.cholesky(covs), []
        moves = np.einsum("c,cij,tcj->tci", sizes, roots, rng.standard_normal((end - begin, chains, dim)))
        for t, move in enumerate(moves, begin):
            step = accept_or_stay(logpdf, step, step.points + move, rng)
            states[t] = step.points
            chances.append(step.chances)
        sizes *= np.exp(4 * (np.mean(chances, axis=0) - _ACCEPTANCE) / np.sqrt(end / _BATCH))
        recent = states[end // 2 : end : 1 + end // 2000].transpose(1, 0, 2)
        centred = recent - recent.mean(axis=1, keepdims=True)
        # A short past spans few directions, so the last covariance keeps a share.
        covs = (centred.transpose(0, 2, 1) @ centred + 30 * dim * covs) / (centred.shape[1] + 30 * dim)
        spreads = np.einsum("cii->c", covs)[:, None, None] / dim
        covs += (1e-10 + min(0.05, 2 * dim / end) ** 2) * spreads * np.eye(dim)
    return states


def split_r_hat(states: FloatArray) -> float:
    """Return the largest split-R̂ over the coordinates (Gelman et al. 2013)."""
    half = len(states) // 2
    halves = np.concatenate([states[:half], states[-half:]], axis=1)
    within, between = halves.var(axis=0, ddof=1).mean(axis=0), halves.mean(axis=0).var(axis=0, ddof=1)
    return float(np.sqrt((half - 1) / half + between / np.maximum(within, 1e-200)).max())
