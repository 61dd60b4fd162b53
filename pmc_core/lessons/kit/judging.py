"""Rules by which lessons judge an estimate, or one method against another."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.outcome import Verdict
from pmc_core.problems.problem import Problem
from pmc_core.weights.diagnostics import PARETO_ALARM
from pmc_core.weights.sample import WeightedSample


def lead(errors: FloatArray, others: FloatArray) -> float:
    """By how many standard errors the first errors are smaller, on a log scale."""
    logs = np.log([errors, others])
    return float(np.diff(logs.mean(axis=1))[0] / np.sqrt(logs.var(axis=1, ddof=1).sum() / len(errors)))


Z95 = 1.959964


def accuracy_verdict(sample: WeightedSample, problem: Problem) -> Verdict:
    """Whether the estimated means agree with the truth, within their own standard errors."""
    misses = np.abs(sample.mean() - problem.mean) / np.maximum(sample.mean_error(), 1e-6 * problem.std)
    text = (
        f"The last sample has an ESS of {sample.ess:,.0f}, and its worst mean is {misses.max():,.1f} "
        f"standard errors from {'the truth' if problem.exact else 'a long reference run'}."
    )
    if sample.pareto_k > PARETO_ALARM:
        text += f" Its k̂ is {sample.pareto_k:.2f}, above {PARETO_ALARM}, so those errors may be too small."
    return Verdict(bool(misses.max() < 4 and sample.ess >= 20), text)
