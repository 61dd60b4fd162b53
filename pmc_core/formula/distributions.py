"""The named log densities. Each is −inf outside its support, and for impossible parameters."""

from collections.abc import Callable

import numpy as np
from scipy.special import betaln, gammaln, xlog1py, xlogy

from pmc_core.arrays import LOG_2PI, BoolArray, FloatArray

Values = FloatArray


def _mask(possible: BoolArray, logs: Values) -> Values:
    return logs if np.all(possible) else np.where(possible, logs, -np.inf)


def _is_count(k: Values) -> BoolArray:
    values: BoolArray = (k >= 0) & (k % 1 == 0)
    return values


def normal(x: Values, mean: Values, sd: Values) -> Values:
    return _mask(sd > 0, -0.5 * ((x - mean) / sd) ** 2 - (np.log(sd) + LOG_2PI / 2))


def student(x: Values, df: Values, centre: Values, scale: Values) -> Values:
    constant = -betaln(df / 2, 0.5) - np.log(df) / 2 - np.log(scale)
    return _mask((df > 0) & (scale > 0), constant - (df + 1) / 2 * np.log1p(((x - centre) / scale) ** 2 / df))


def cauchy(x: Values, centre: Values, scale: Values) -> Values:
    return student(x, np.ones(()), centre, scale)


def half_normal(x: Values, sd: Values) -> Values:
    return _mask(x >= 0, normal(x, np.zeros(()), sd) + np.log(2))


def half_cauchy(x: Values, scale: Values) -> Values:
    return _mask(x >= 0, cauchy(x, np.zeros(()), scale) + np.log(2))


def lognormal(x: Values, log_mean: Values, log_sd: Values) -> Values:
    return _mask(x > 0, normal(np.log(x), log_mean, log_sd) - np.log(x))


def laplace(x: Values, centre: Values, scale: Values) -> Values:
    return _mask(scale > 0, -np.abs(x - centre) / scale - np.log(2 * scale))


def logistic(x: Values, centre: Values, scale: Values) -> Values:
    size = np.abs(x - centre) / scale
    return _mask(scale > 0, -size - 2 * np.log1p(np.exp(-size)) - np.log(scale))


def uniform(x: Values, low: Values, high: Values) -> Values:
    return np.where((x >= low) & (x <= high) & (low < high), -np.log(high - low), -np.inf)


def exponential(x: Values, rate: Values) -> Values:
    return _mask((x >= 0) & (rate > 0), np.log(rate) - rate * x)


def gamma(x: Values, shape: Values, rate: Values) -> Values:
    is_valid = (x >= 0) & (shape > 0) & (rate > 0)
    return _mask(is_valid, shape * np.log(rate) - gammaln(shape) + xlogy(shape - 1, x) - rate * x)


def inv_gamma(x: Values, shape: Values, scale: Values) -> Values:
    return _mask(x > 0, gamma(1 / x, shape, scale) - 2 * np.log(x))


def weibull(x: Values, shape: Values, scale: Values) -> Values:
    is_valid = (x >= 0) & (shape > 0) & (scale > 0)
    return _mask(is_valid, np.log(shape / scale) + xlogy(shape - 1, x / scale) - (x / scale) ** shape)


def beta(x: Values, a: Values, b: Values) -> Values:
    return _mask((x >= 0) & (x <= 1) & (a > 0) & (b > 0), xlogy(a - 1, x) + xlog1py(b - 1, -x) - betaln(a, b))


def poisson(k: Values, mean: Values) -> Values:
    return _mask(_is_count(k) & (mean >= 0) & (mean < np.inf), xlogy(k, mean) - mean - gammaln(k + 1))


def binomial(k: Values, trials: Values, p: Values) -> Values:
    log_choose = -np.log1p(trials) - betaln(k + 1, trials - k + 1)
    is_valid = _is_count(k) & (k <= trials) & (p >= 0) & (p <= 1)
    return _mask(is_valid, log_choose + xlogy(k, p) + xlog1py(trials - k, -p))


def bernoulli(k: Values, p: Values) -> Values:
    return binomial(k, np.ones(()), p)


def bernoulli_logit(k: Values, log_odds: Values) -> Values:
    return _mask((k == 0) | (k == 1), -np.logaddexp(0, (1 - 2 * k) * log_odds))


def neg_binomial(k: Values, mean: Values, size: Values) -> Values:
    log_choose = -np.log(k + size) - betaln(k + 1, size)
    is_valid = _is_count(k) & (mean >= 0) & (size > 0)
    return _mask(is_valid, log_choose - size * np.log1p(mean / size) - xlog1py(k, size / np.abs(mean)))


_CONTINUOUS: tuple[Callable[..., Values], ...] = (
    *(normal, student, cauchy, half_normal, half_cauchy, lognormal, laplace, logistic, uniform),
    *(exponential, gamma, inv_gamma, weibull, beta),
)
# Their first argument is a count. The trials of a binomial need not be: its formula holds between counts.
_DISCRETE: tuple[Callable[..., Values], ...] = (poisson, binomial, bernoulli, bernoulli_logit, neg_binomial)
DISTRIBUTIONS = {function.__name__: function for function in _CONTINUOUS + _DISCRETE}
DISCRETE = {function.__name__ for function in _DISCRETE}
