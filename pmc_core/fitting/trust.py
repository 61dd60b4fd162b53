"""Reasons not to believe a weighted sample."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.fitting.space import FARTHEST
from pmc_core.weights.diagnostics import PARETO_ALARM
from pmc_core.weights.sample import WeightedSample, normalise

LEAST_ESS = 500
# As a share of the posterior sd, for a mean or an sd.
LARGEST_ERROR = 0.035
# k̂ only sees a shape. A steep one is harmless while no draw exceeds this share, or this many averages.
HARMLESS_WEIGHT, HARMLESS_AVERAGES = 3e-4, 5


def doubts(sample: WeightedSample) -> list[str]:
    found, harmless = [], max(HARMLESS_WEIGHT, HARMLESS_AVERAGES / len(sample))
    if sample.ess < LEAST_ESS:
        found.append(f"The ESS is only {sample.ess:,.0f}, below {LEAST_ESS}.")
    if sample.pareto_k > PARETO_ALARM and sample.weights.max() > harmless:
        found.append(
            f"k̂ is {sample.pareto_k:.2f}, above {PARETO_ALARM}: part of the target is hardly reached."
        )
    noisy = np.maximum(sample.mean_error(), sample.std_error()) > LARGEST_ERROR * sample.std()
    if noisy.any() and not found:
        found.append(
            f"The mean or sd of {', '.join(np.array(sample.names)[noisy])} rests on a few draws, and may "
            "not exist."
        )
    if (np.abs(sample.mean()) + sample.std()).max() > FARTHEST**0.5:
        found.append("The draws run off towards infinity, so the density is probably improper.")
    return found


def disagreement(sample: WeightedSample, last_log_weights: FloatArray) -> list[str]:
    """The last batch is the one that nothing was fitted to, so the whole must agree with it."""
    alone = normalise(last_log_weights)[1] if last_log_weights.max() > -np.inf else -np.inf
    if abs(alone - sample.log_evidence) < 0.05 + 5 * sample.log_evidence_error:
        return []
    return [f"The last draws give a log evidence of {alone:.2f}, and all of them {sample.log_evidence:.2f}."]
