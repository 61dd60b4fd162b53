"""The checks of a lesson's estimate against its known truth. Each returns a list of warnings."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtr

from pmc_core.diagnostics.run import RunWarning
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
# A method may fail in this share of its reruns.
_MAX_FAILURES = 0.1
# The count of covering intervals is too low if chance gives so few this rarely. Over very many reruns a
# small shortfall is significant and still harmless, so the coverage must also be below the second number.
_COVERAGE_LEVEL, _HARMLESS_COVERAGE = 0.02, 0.925


def infinite_variance(
    text: str = "The weights' variance is infinite, so no error bar holds, however calm this run looks.",
) -> RunWarning:
    return RunWarning(text, "infinite-variance", np.inf, np.inf)


def reworded(warning: RunWarning, text: str) -> RunWarning:
    return RunWarning(text, warning.code, warning.value, warning.limit)


def check_ess(ess: float, text: str, least: float = MIN_ESS) -> list[RunWarning]:
    """Return `text` as a warning if the ESS is below `least`."""
    return [RunWarning(text, "low-ess", ess, least)] if ess < least else []


def check_distance(distance: float, limit: float, text: str) -> list[RunWarning]:
    """Return `text` as a warning unless a result's distance from the truth is within `limit`."""
    return [] if distance <= limit else [RunWarning(text, "far-from-truth", distance, limit)]


def check_degeneracy(sample: WeightedSample) -> list[RunWarning]:
    """Return the warnings on the weights. A lesson points out a heavy tail even where it does little harm."""
    return check_weights(sample, replace(STRICT, ess=MIN_ESS))


def check_estimate(
    name: str, estimate: float, error: float, truth: float, source: str = "the truth", widest: float = np.inf
) -> list[RunWarning]:
    """Return a warning if the estimate is too far from the truth. `name` starts its sentence."""
    text = f"{name} is {estimate:.4g} ± {error:.2g}, but {source} is {truth:.4g}."
    return check_distance(abs(estimate - truth), min(MAX_ERRORS * error, widest), text)


def check_against_truth(
    sample: WeightedSample,
    mean: ArrayLike,
    sd: ArrayLike,
    log_evidence: float | None = None,
    *,
    reference_ess: float = np.inf,
) -> list[RunWarning]:
    """Return the warnings on its weights, and its first misses among the means, sds and log evidence.

    If a long run stands in for the truth, `reference_ess` is its ESS.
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
    """Return the reasons to trust a sample in which `check_against_truth` found no fault."""
    return (
        f"Its ESS is {sample.ess:,.0f}, no weight stands out, and its means and sds are within their errors "
        f"of {'the truth' if exact else 'a long reference run'}."
    )


def check_coverage(covered: ArrayLike) -> list[RunWarning]:
    """Return a warning if too few reruns' 95% intervals held the truth. Honest ones get it once in 50."""
    hits, runs = int(np.sum(covered)), int(np.size(covered))
    if bdtr(hits, runs, 0.95) > _COVERAGE_LEVEL or hits >= _HARMLESS_COVERAGE * runs:
        return []
    text = f"Only {hits / runs:.0%} of the {runs:,} reruns' 95% intervals cover the truth."
    return [RunWarning(text, "low-coverage", hits / runs, _HARMLESS_COVERAGE)]


def check_failures(failed: ArrayLike, what: str) -> list[RunWarning]:
    """Return a warning if over a tenth of a method's reruns failed."""
    count, runs = int(np.sum(failed)), int(np.size(failed))
    text, share = f"{count:,} of the {runs:,} {what}.", count / runs
    return [RunWarning(text, "failed-reruns", share, _MAX_FAILURES)] if share > _MAX_FAILURES else []
