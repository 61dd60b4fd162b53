"""How much the learning rounds' draws count beside the last batch's.

Each draw is weighed against the proposal that made it. Weights against the mixture of all proposals would be
biased, since the later ones were fitted to those draws.
"""

from collections.abc import Sequence

import numpy as np

from pmc_core.arrays import FloatArray, log_sum_exp, softmax
from pmc_core.densities.mixture import Mixture
from pmc_core.diagnostics.run import RunWarning
from pmc_core.diagnostics.sample_checks import leverage
from pmc_core.modes import tuning
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample, normalise


def batch_shares(
    proposals: Sequence[Mixture],
    last: FloatArray,
    in_target: FloatArray,
    log_densities: FloatArray,
    log_weights: FloatArray,
    rng: np.random.Generator,
) -> FloatArray:
    """Return a factor from 0 to 1 for each proposal: its efficiency over the final one's, squared.

    The last batch measures every efficiency. On its own draws, a proposal that misses a tail would look best.
    """
    if log_weights.max() == -np.inf:
        return np.ones(len(proposals))
    sample = WeightedSample(in_target, log_weights)
    log_leverage = np.log(leverage(sample.points, sample))
    chosen = draw_indices(softmax(log_weights + log_leverage), tuning.JUDGING_POINTS, "systematic", rng)
    ratios = [log_densities[chosen] - proposal.logpdf(last[chosen]) for proposal in proposals]
    log_variances = log_sum_exp(np.array([*ratios, log_weights[chosen]]) + log_leverage[chosen], axis=1)
    shares: FloatArray = np.exp(2 * np.minimum(log_variances[-1] - log_variances[:-1], 0))
    return shares


def check_last_batch(sample: WeightedSample, last_log_weights: FloatArray) -> list[RunWarning]:
    """Warn if the whole sample disagrees with the last batch, the one to which nothing was fitted."""
    alone = normalise(last_log_weights)[1] if last_log_weights.max() > -np.inf else -np.inf
    limit = tuning.EVIDENCE_SLACK + tuning.EVIDENCE_ERRORS * sample.log_evidence_error
    if (gap := abs(alone - sample.log_evidence)) < limit:
        return []
    text = f"The last draws give a log evidence of {alone:.2f}, and all of them {sample.log_evidence:.2f}."
    return [RunWarning(text, "inconsistent-evidence", gap, limit)]
