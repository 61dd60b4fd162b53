"""The support, tail probabilities, random draws and central value of each named distribution."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from pmc_core.arrays import FloatArray, safe_log
from pmc_core.formula.distributions import DISCRETE

POSITIVE = {"half_normal", "half_cauchy", "lognormal", "exponential", "gamma", "inv_gamma", "weibull"}
# The valid range of a distribution's argument, by the argument's name.
RANGES = dict.fromkeys(("sd", "scale", "log_sd", "df", "rate", "shape", "size", "a", "b"), (0.0, np.inf))
RANGES["p"] = (0.0, 1.0)
# Their last two arguments are a location and a scale.
LOCATION_SCALE = {"normal", "student", "cauchy", "laplace", "logistic"}
_Function = Callable[..., Any]


def support(distribution: str) -> tuple[float, float]:
    """Return the distribution's support. For uniform it is the whole line, which its arguments narrow."""
    if distribution in {"beta", "bernoulli", "bernoulli_logit"}:
        return 0.0, 1.0
    return (0.0 if distribution in POSITIVE | DISCRETE else -np.inf), np.inf


def _symmetric(log_cdf: _Function) -> _Function:
    def tails(x: Any, *shape_centre_scale: Any) -> Any:
        *shape, centre, scale = shape_centre_scale
        return log_cdf(*shape, (x - centre) / scale), log_cdf(*shape, (centre - x) / scale)

    return tails


def _logs(below: Any, above: Any) -> Any:
    return safe_log(below), safe_log(above)


def _tails_from_hazard(hazard: Any) -> Any:
    return safe_log(-np.expm1(-hazard)), -hazard


def _gamma_tails(x: Any, shape: Any) -> Any:
    return _logs(special.gammainc(shape, x), special.gammaincc(shape, x))


_normal_tails = _symmetric(special.log_ndtr)
# The logs of the masses below and above x, which lies within the support.
_TAILS: dict[str, _Function] = {
    "normal": _normal_tails,
    "student": _symmetric(lambda df, z: safe_log(special.stdtr(df, z))),
    "cauchy": _symmetric(lambda z: safe_log(np.arctan2(1, -z) / np.pi)),
    "laplace": _symmetric(lambda z: np.where(z < 0, z - np.log(2), np.log1p(-np.exp(-np.abs(z)) / 2))),
    "logistic": _symmetric(special.log_expit),
    "half_normal": lambda x, sd: (
        safe_log(special.erf(x / sd / np.sqrt(2))),
        special.log_ndtr(-x / sd) + np.log(2),
    ),
    "half_cauchy": lambda x, scale: _logs(2 / np.pi * np.arctan2(x, scale), 2 / np.pi * np.arctan2(scale, x)),
    "lognormal": lambda x, log_mean, log_sd: _normal_tails(safe_log(x), log_mean, log_sd),
    "uniform": lambda x, low, high: _logs(
        *np.clip(np.broadcast_arrays(x - low, high - x) / (high - low), 0, 1)
    ),
    "exponential": lambda x, rate: _tails_from_hazard(rate * x),
    "gamma": lambda x, shape, rate: _gamma_tails(rate * x, shape),
    "inv_gamma": lambda x, shape, scale: _gamma_tails(scale / x, shape)[::-1],
    "weibull": lambda x, shape, scale: _tails_from_hazard((x / scale) ** shape),
    "beta": lambda x, a, b: _logs(special.betainc(a, b, x), special.betainc(b, a, 1 - x)),
}


def log_mass_between(
    distribution: str, low: FloatArray, high: FloatArray, *arguments: FloatArray
) -> FloatArray:
    """Return the log probability of (low, high), computed from the nearer tail for precision.

    It is +inf for no mass or invalid arguments, so that a density divided by this mass is zero.
    """
    with np.errstate(all="ignore"):
        below_low, above_low = _TAILS[distribution](low, *arguments)
        below_high, above_high = _TAILS[distribution](high, *arguments)
        is_upper = below_low > np.log(0.5)
        whole, part = np.where(is_upper, above_low, below_high), np.where(is_upper, above_high, below_low)
        logs = whole + np.log(-np.expm1(part - whole))
    return np.where(np.isfinite(logs), logs, np.inf)


def _poisson_draws(rng: np.random.Generator, mean: Any) -> Any:
    return rng.poisson(np.minimum(mean, 1e18))


# Each takes a generator and the distribution's arguments, all of one shape.
DRAWS: dict[str, _Function] = {
    "normal": lambda rng, mean, sd: rng.normal(mean, sd),
    "student": lambda rng, df, centre, scale: centre + scale * rng.standard_t(df),
    "cauchy": lambda rng, centre, scale: centre + scale * rng.standard_cauchy(centre.shape),
    "laplace": lambda rng, centre, scale: rng.laplace(centre, scale),
    "logistic": lambda rng, centre, scale: rng.logistic(centre, scale),
    "half_normal": lambda rng, sd: np.abs(rng.normal(0, sd)),
    "half_cauchy": lambda rng, scale: scale * np.abs(rng.standard_cauchy(scale.shape)),
    "lognormal": lambda rng, log_mean, log_sd: rng.lognormal(log_mean, log_sd),
    "uniform": lambda rng, low, high: rng.uniform(low, high),
    "exponential": lambda rng, rate: rng.exponential(1 / rate),
    "gamma": lambda rng, shape, rate: rng.gamma(shape, 1 / rate),
    "inv_gamma": lambda rng, shape, scale: scale / rng.gamma(shape),
    "weibull": lambda rng, shape, scale: scale * rng.weibull(shape),
    "beta": lambda rng, a, b: rng.beta(a, b),
    "poisson": _poisson_draws,
    "binomial": lambda rng, trials, p: rng.binomial(trials.round().astype(np.int64), p),
    "bernoulli": lambda rng, p: rng.binomial(1, p),
    "bernoulli_logit": lambda rng, log_odds: rng.binomial(1, special.expit(log_odds)),
    "neg_binomial": lambda rng, mean, size: _poisson_draws(rng, rng.gamma(size, mean / size)),
}
# The fitted curve: a distribution's mean, or its median where there may be no mean.
_CENTRAL_VALUES: dict[str, _Function] = {
    "half_normal": lambda sd: sd * np.sqrt(2 / np.pi),
    "lognormal": lambda log_mean, log_sd: np.exp(log_mean),
    "student": lambda df, centre, scale: centre,
    "uniform": lambda low, high: (low + high) / 2,
    "exponential": lambda rate: 1 / rate,
    "gamma": lambda shape, rate: shape / rate,
    "inv_gamma": lambda shape, scale: scale / special.gammaincinv(shape, 0.5),
    "weibull": lambda shape, scale: scale * special.gamma(1 + 1 / shape),
    "beta": lambda a, b: a / (a + b),
    "binomial": lambda trials, p: trials * p,
    "bernoulli_logit": special.expit,
}


def central_value(distribution: str, *arguments: FloatArray) -> FloatArray:
    function = _CENTRAL_VALUES.get(distribution)
    return function(*arguments) if function else arguments[0]
