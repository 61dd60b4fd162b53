"""Reasons not to believe a weighted sample."""

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray
from pmc_core.modes.unconstrained import FARTHEST
from pmc_core.weights.diagnostics import PARETO_ALARM, pareto_k
from pmc_core.weights.sample import WeightedSample, normalise

LEAST_ESS = 500
# The error allowed in a mean or an sd, as a share of that sd, from light tails to heavy ones. With a high k̂
# an sd is usually too low, and its error bar too short.
_TAILS, _LARGEST_ERRORS = (0.4, 0.7), (0.03, 0.017)
LARGEST_EVIDENCE_ERROR = 0.025
# k̂ only sees a shape. A steep one is harmless while no draw exceeds this share, or this many averages.
HARMLESS_WEIGHT, HARMLESS_AVERAGES = 3e-4, 5


def _in_sds(points: FloatArray, mean: FloatArray, sd: FloatArray) -> FloatArray:
    scores: FloatArray = np.minimum(np.abs(points - mean) / np.maximum(sd, 1e-200), 1e50)
    return scores


def leverage(points: FloatArray, sample: WeightedSample) -> FloatArray:
    """How much a unit of weight at each point moves the answers: 1 in the bulk, and z² / 4 at z sds out."""
    values: FloatArray = np.hypot(1, _in_sds(points, sample.mean(), sample.std()).max(axis=1) ** 2 / 4)
    return values


def _named(sample: WeightedSample, which: BoolArray) -> str:
    return ", ".join(np.array(sample.names)[which])


def past_floating_point(sample: WeightedSample, bounds: FloatArray) -> list[str]:
    """Where numbers have no digits left, the weights look even for no good reason."""
    found = []
    if (np.abs(sample.mean()) + sample.std() > FARTHEST / 1e10).any():
        return ["The draws run off towards infinity, so the density is improper, or its mass lies past 1e55."]
    if np.spacing(abs(sample.log_evidence)) > 0.02:
        found.append(
            f"The log density is about {sample.log_evidence:.2g} at the draws, so large that rounding hides "
            "its shape. The search may not have arrived, or a constant should be left out."
        )
    if sample.ess > LEAST_ESS and (coarse := sample.std() < 10 * np.spacing(np.abs(sample.mean()))).any():
        found.append(
            f"The sd of {_named(sample, coarse)} is lost in rounding. Measure it from a nearer origin."
        )
    grain = np.maximum(50 * np.spacing(np.abs(np.nan_to_num(bounds, posinf=0, neginf=0))), 1e-300)
    touching = (sample.points < bounds[:, 0] + grain[:, 0]) | (sample.points > bounds[:, 1] - grain[:, 1])
    if (piled := sample.weights @ touching > 0.03).any():
        found.append(f"The draws of {_named(sample, piled)} pile up on a bound: the density may be improper.")
    return found


def uneven(sample: WeightedSample, least_ess: int = LEAST_ESS) -> list[str]:
    found, harmless = [], max(HARMLESS_WEIGHT, HARMLESS_AVERAGES / len(sample))
    if sample.ess < least_ess:
        found.append(f"The ESS is only {sample.ess:,.0f}, below {least_ess}.")
    if sample.pareto_k > PARETO_ALARM and sample.weights.max() > harmless:
        found.append(
            f"k̂ is {sample.pareto_k:.2f}, above {PARETO_ALARM}: part of the target is hardly reached."
        )
    return found


def _imprecise(sample: WeightedSample) -> list[str]:
    """Each variance has its own k̂, that of what the draws add to it (Vehtari et al. 2024)."""
    scores = _in_sds(sample.points, sample.mean(), sample.std())
    tails = [pareto_k(sample.weights * (1 + column**2)) for column in scores.T]
    allowed = np.interp(tails, _TAILS, _LARGEST_ERRORS) * sample.std()
    if (noisy := np.maximum(sample.mean_error(), sample.std_error()) > allowed).any():
        return [f"The mean or sd of {_named(sample, noisy)} rests on too few draws, or does not exist."]
    if sample.log_evidence_error > LARGEST_EVIDENCE_ERROR:
        return [f"The log evidence is only known to ± {sample.log_evidence_error:.2g}."]
    return []


def doubts(sample: WeightedSample, bounds: FloatArray) -> list[str]:
    return [*past_floating_point(sample, bounds), *(uneven(sample) or _imprecise(sample))]


def disagreement(sample: WeightedSample, last_log_weights: FloatArray) -> list[str]:
    """The last batch is the one that nothing was fitted to, so the whole must agree with it."""
    alone = normalise(last_log_weights)[1] if last_log_weights.max() > -np.inf else -np.inf
    if abs(alone - sample.log_evidence) < 0.05 + 5 * sample.log_evidence_error:
        return []
    return [f"The last draws give a log evidence of {alone:.2f}, and all of them {sample.log_evidence:.2f}."]
