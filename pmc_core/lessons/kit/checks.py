"""The checks of a lesson's estimate against its known truth. Each returns sentences, or none."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtr

from pmc_core.diagnostics.sample_checks import DEFAULT, STRICT, check_weights
from pmc_core.weights.sample import WeightedSample

Z95 = 1.959964
# With fewer effective draws, the error bars themselves are too rough to check anything against.
MIN_ESS = DEFAULT.ess
# In standard errors. Chance alone goes past it about once in 2,000 tries.
MAX_ERRORS = 3.5
# The truths come from quadrature or from long runs, so a miss below this share of an sd is no evidence.
_TRUTHS_ERROR = 0.004
# As a share of the sd. A mean or an sd that is further off is wrong, however long its error bar.
_WIDEST_MISS = 0.25
_MAX_MISSES = 2
INFINITE_VARIANCE = "The weights' variance is infinite, so no error bar holds, however calm this run looks."


def check_degeneracy(sample: WeightedSample) -> list[str]:
    """Return the warnings on the weights. A lesson points out a heavy tail even where it does little harm."""
    return [*check_weights(sample, replace(STRICT, ess=MIN_ESS))]


def check_estimate(
    name: str, estimate: float, error: float, truth: float, source: str = "the truth", widest: float = np.inf
) -> list[str]:
    """Return a warning if the estimate is too far from the truth. `name` starts its sentence."""
    if abs(estimate - truth) <= min(MAX_ERRORS * error, widest):
        return []
    return [f"{name} is {estimate:.4g} ± {error:.2g}, but {source} is {truth:.4g}."]


def check_against_truth(
    sample: WeightedSample,
    mean: ArrayLike,
    sd: ArrayLike,
    log_evidence: float | None = None,
    *,
    reference_ess: float = np.inf,
) -> list[str]:
    """Return the warnings on its weights, and its first misses among the means, sds and log evidence.

    reference_ess: that of the long run which stands in for the truth, if one does.
    """
    true_mean, true_sd = np.asarray(mean, dtype=float), np.asarray(sd, dtype=float)
    slack = max(_TRUTHS_ERROR, reference_ess**-0.5)
    source, misses = "the truth" if reference_ess == np.inf else "a long reference run's", []
    for j, name in enumerate(sample.names[: len(true_mean)]):
        for kind, value, error, truth in (
            ("mean", sample.mean()[j], sample.mean_error()[j], true_mean[j]),
            ("sd", sample.std()[j], sample.std_error()[j], true_sd[j]),
        ):
            error = float(np.hypot(error, slack * true_sd[j]))
            misses += check_estimate(
                f"The {kind} of {name}", value, error, truth, source, _WIDEST_MISS * true_sd[j]
            )
    if log_evidence is not None:
        error = float(np.hypot(sample.log_evidence_error, slack))
        misses += check_estimate("The log evidence", sample.log_evidence, error, log_evidence, source)
    return [*check_degeneracy(sample), *misses[:_MAX_MISSES]]


def grounds(sample: WeightedSample, exact: bool = True) -> str:
    """Return what to say of a sample in which `check_against_truth` found no fault."""
    return (
        f"Its ESS is {sample.ess:,.0f}, no weight stands out, and its means and sds are within their errors "
        f"of {'the truth' if exact else 'a long reference run'}."
    )


def check_coverage(covered: ArrayLike) -> list[str]:
    """Return a warning if too few reruns' 95% intervals held the truth. Honest ones get it once in 50."""
    hits, runs = int(np.sum(covered)), int(np.size(covered))
    # Over very many reruns, a point or two of shortfall is significant and still harmless.
    if bdtr(hits, runs, 0.95) > 0.02 or hits >= 0.925 * runs:
        return []
    return [f"Only {hits / runs:.0%} of the {runs:,} reruns' 95% intervals cover the truth."]


def check_failures(failed: ArrayLike, what: str) -> list[str]:
    """Return a warning if over a tenth of a method's reruns failed."""
    count, runs = int(np.sum(failed)), int(np.size(failed))
    return [f"{count:,} of the {runs:,} {what}."] if count > runs / 10 else []
