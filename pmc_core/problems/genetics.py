"""Mutation and migration between two islands: our exact stand-in for the programs that Marin et al. use.

Two genes are sampled per locus, and D is the difference of their sizes. Time is in units of 2N generations.
"""

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray

BOX = ((0.1, 10.0), (0.001, 0.5))
# Our own data, simulated at θ = 2.3 and M = 0.04: how many loci have each |D|.
WITHIN = {0: 12, 1: 11, 2: 3, 3: 4}
BETWEEN = {1: 3, 2: 5, 3: 3, 4: 5, 5: 2, 6: 4, 7: 1, 8: 2, 10: 1, 11: 2, 12: 1, 13: 1}


def probabilities(
    theta: FloatArray, migration: FloatArray, differences: ArrayLike, between: bool
) -> FloatArray:
    """Return P(D = k), of shape (len(differences), n).

    It is a signed mixture of two two-sided geometric distributions.
    """
    root, sizes = np.sqrt(1 + 4 * migration**2), np.abs(differences)[:, None]
    fast_rate = (1 + 2 * migration + root) / 2

    def geometric(mean: FloatArray) -> FloatArray:
        spread = np.sqrt(1 + 2 * mean)
        values: FloatArray = np.exp(sizes * np.log(mean / (1 + mean + spread))) / spread
        return values

    share = (fast_rate - (not between)) / root
    return share * geometric(theta * fast_rate / migration) + (1 - share) * geometric(theta / fast_rate)


def log_likelihood(points: FloatArray) -> FloatArray:
    theta, migration = points.T
    within = list(WITHIN.values()) @ np.log(probabilities(theta, migration, list(WITHIN), False))
    return within + list(BETWEEN.values()) @ np.log(probabilities(theta, migration, list(BETWEEN), True))
