"""Whether a target is a generalised linear model, in which a long search for other modes is wasted."""

import numpy as np
from scipy.special import logit

from pmc_core.arrays import FloatArray
from pmc_core.densities.formula_target import FormulaTarget
from pmc_core.densities.target import Target

_LOG_CONCAVE = {
    "normal",
    "lognormal",
    "logistic",
    "laplace",
    "poisson",
    "bernoulli",
    "bernoulli_logit",
    "binomial",
}
_SPREADS = {"sd", "log_sd", "scale"}


def _is_straight(values: FloatArray) -> bool:
    """Return whether values at three evenly spaced points are linear, as they are or through a link."""
    with np.errstate(all="ignore"):
        return any(
            (np.abs(np.diff(linked, 2, axis=0)) <= 1e-6 * np.abs(np.diff(linked, axis=0)).max()).all()
            for linked in (values, np.log(values), logit(values))
        )


def is_regression(target: Target, ends: FloatArray) -> bool:
    """Return whether the likelihoods are log-concave, with predictors that are linear between two points."""
    if not isinstance(target, FormulaTarget) or not (program := target.program).likelihoods:
        return False
    if program.has_other_terms or any(each.distribution not in _LOG_CONCAVE for each in program.likelihoods):
        return False
    predictors = [
        argument
        for each in program.likelihoods
        for role, argument in each.by_role.items()
        if role not in _SPREADS and argument.fixed is None
    ]
    return all(map(_is_straight, program.evaluate(np.linspace(ends[0], ends[1], 3), predictors)))
