"""How much the learning rounds' draws count beside the last batch's.

Each keeps its own weights. Mixture weights would be biased, since later proposals were fitted to those draws.
"""

from collections.abc import Sequence

import numpy as np

from pmc_core.arrays import FloatArray, log_sum_exp, softmax
from pmc_core.densities.mixture import Mixture
from pmc_core.diagnostics.sample_checks import leverage
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample

_JUDGING_POINTS = 2000


def batch_shares(
    proposals: Sequence[Mixture],
    last: FloatArray,
    in_target: FloatArray,
    heights: FloatArray,
    log_weights: FloatArray,
    rng: np.random.Generator,
) -> FloatArray:
    """A factor from 0 to 1 for each proposal: its efficiency over the final one's, squared.

    The last batch judges them all. By its own draws, a proposal that misses a tail would look the best.
    """
    if log_weights.max() == -np.inf:
        return np.ones(len(proposals))
    sample = WeightedSample(in_target, log_weights)
    log_leverage = np.log(leverage(sample.points, sample))
    chosen = draw_indices(softmax(log_weights + log_leverage), _JUDGING_POINTS, "systematic", rng)
    ratios = [
        *(heights[chosen] - proposal.logpdf(last[chosen]) for proposal in proposals),
        log_weights[chosen],
    ]
    log_variances = log_sum_exp(np.array(ratios) + log_leverage[chosen], axis=1)
    shares: FloatArray = np.exp(2 * np.minimum(log_variances[-1] - log_variances[:-1], 0))
    return shares
