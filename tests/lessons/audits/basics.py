"""Audits of the lessons in basics/. They use scipy, closed forms and t-tests."""

import re
import warnings
from functools import cache

import numpy as np
from scipy import integrate, special, stats

from tests.lessons.audits.audit import Audit, untrue_of

# (share, mean, variance) of each normal component.
LINE_TARGETS = {"normal": [(1, 0, 1)], "mixture-1d": [(0.25, -1, 0.3), (0.25, 0, 1), (0.5, 3, 2)]}
JUMP_TARGET = [(1 / 3, 0, 9), (1 / 3, 5, 1), (1 / 3, 15, 4)]
JUMP_MEAN, JUMP_SD = 20 / 3, (392 / 9) ** 0.5


def is_lower(first, second):
    """Run a one-sided t-test at 5%. The lessons are stricter, so all that they claim must pass."""
    first, second = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    with warnings.catch_warnings(action="ignore"):
        test = stats.ttest_ind(first, second, equal_var=False, alternative="less")
    return bool(first.mean() < second.mean() and test.pvalue < 0.05)


def comparisons(lower, higher, first, second):
    return {lower: is_lower(first, second), higher: is_lower(second, first)}


def audit(outcome, wrong, facts):
    return Audit(bool(wrong), untrue_of(outcome.verdict.text, facts))


def mostly_far(errors_in_sds):
    """Return whether over a quarter of the reruns are off by more than 0.35 sd."""
    return np.mean(~(np.abs(errors_in_sds) <= 0.35)) > 0.25


def mixture_cdf(components, x):
    return sum(share * stats.norm.cdf(x, mean, variance**0.5) for share, mean, variance in components)


def mean_and_sd_of_h(components, h):
    first, second, fourth = (
        sum(share * stats.norm(mean, variance**0.5).moment(k) for share, mean, variance in components)
        for k in (1, 2, 4)
    )
    sd = (second - first**2) ** 0.5
    tail = 1 - mixture_cdf(components, first + 1.5 * sd)
    return {
        "mean": (first, sd),
        "second-moment": (second, (fourth - second**2) ** 0.5),
        "tail": (tail, (tail * (1 - tail)) ** 0.5),
    }[h]


def importance(settings, outcome):
    components = LINE_TARGETS[settings.target]
    truth, sd = mean_and_sd_of_h(components, settings.h)
    widest = max(variance for *_, variance in components)
    finite = settings.family != "gaussian" or settings.defensive > 0 or 2 * settings.scale**2 > widest
    exact_draws, plain, normalised, _ = np.abs(outcome.estimates[:, -1] - truth)
    facts = {"variance is finite": finite, "variance is infinite": not finite}
    facts |= comparisons("IS is typically", "Carlo is typically", np.log(plain), np.log(exact_draws))
    return audit(outcome, not finite or normalised[0] > 0.35 * sd, facts)


def dimension(settings, outcome):
    proposal, last = stats.norm(settings.centre, settings.scale), outcome.last
    xs = np.linspace(-60, 60, 4001)
    log_second_moment = special.logsumexp(2 * stats.norm.logpdf(xs) - proposal.logpdf(xs), b=xs[1] - xs[0])
    worth = settings.n * np.exp(-settings.dimension * log_second_moment)
    wrong = worth < 50 or abs(last.mean()[0]) > 0.35 or abs(last.log_evidence) > 0.35
    return audit(outcome, wrong, {"cannot see weights": last.ess > worth, "less than one draw": worth < 1})


def resampling(settings, outcome):
    numbers = np.arange(1, len(outcome.weights) + 1)
    values = numbers % 2 if settings.h == "odd" else numbers
    errors = (outcome.copies / settings.n - outcome.weights) @ values
    scores = np.abs(errors.mean(axis=1)) / (stats.sem(errors, axis=1) + 1e-3)
    facts = {"right on average": scores.max() < 5}
    facts |= comparisons("is less noisy", "is noisier", errors[2] ** 2, errors[0] ** 2)
    return audit(outcome, False, facts)


def metropolis(settings, outcome):
    valley_mean, valley_sd = -0.54920, 1.59
    small, middle, large = np.log(outcome.distances[[0, 5, -1]])
    facts = comparisons(r"0\.05\? 2\.3 is better", r"0\.05 is better", middle, small)
    facts |= comparisons(r"50\? 2\.3 is better", r" 50 is better", middle, large)
    return audit(outcome, mostly_far((outcome.chains.mean(axis=0) - valley_mean) / valley_sd), facts)


def lighter_side_mass(model):
    """Return the lighter mode's mass, by a quadrature that is independent of the lesson's."""
    y = (model.data - model.centre) / model.sd
    means = np.linspace(y.min() - 3, y.max() + 3, 161)
    densities = stats.norm.pdf(y, means[:, None]) + 1e-300
    prior = stats.norm.logpdf(means, scale=10**0.5)
    logs = [np.log(model.share * row + (1 - model.share) * densities).sum(axis=1) for row in densities]
    masses = special.softmax(logs + prior + prior[:, None])
    above = np.triu(masses, 1).sum() + np.trace(masses) / 2
    return min(above, 1 - above)


def gibbs(settings, outcome):
    chains, populations = np.abs(outcome.masses - lighter_side_mass(outcome.model))
    facts = comparisons("PMC fails less", "Gibbs fails less", populations > 0.25, chains > 0.25)
    return audit(outcome, np.mean(populations > 0.2) > 0.25, facts)


@cache
def student_mean_and_sd():
    data = np.random.default_rng(0).standard_t(3, 10)
    total, first, second = (
        integrate.quad(lambda x, k=k: x**k * 1e8 * stats.t.pdf(data - x, 3).prod(), -8, 8)[0]
        for k in range(3)
    )
    return first / total, (second / total - (first / total) ** 2) ** 0.5


def adaptive(settings, outcome):
    mean, sd = student_mean_and_sd()
    fitted, *_, frozen, wide = outcome.distances[:, -1] > 0.25
    facts = comparisons("Freezing helps", "Freezing is worse", frozen, fitted)
    facts |= comparisons("Width helps", "Width hurts", wide, fitted)
    facts[r"exact limit (?!0\.65)"] = False
    return audit(outcome, any(map(mostly_far, (outcome.moments[2:5, -1, :, 0] - mean) / sd)), facts)


def mcmc_wins(settings, outcome):
    chain, pmc, amis = np.log(outcome.run_errors)
    facts = comparisons(r"PMC\? The chain is ahead", r"PMC\? PMC is ahead", chain[-1], pmc[-1])
    facts |= comparisons(r"AMIS\? The chain is ahead", "AMIS is ahead", chain[-1], amis[-1])
    facts |= comparisons(
        r"ons\? The chain is ahead", r"ons\? PMC is ahead", chain.mean(axis=0), pmc.mean(axis=0)
    )
    return audit(outcome, mostly_far(outcome.chain_means), facts)


def distance_to_jump_target(shares):
    """The Kolmogorov distance of shares on the lessons' grid, whose last cell holds whatever lies outside."""
    cdf = mixture_cdf(JUMP_TARGET, np.linspace(-20, 30, 501)[1:])
    return np.abs(np.cumsum(shares[..., :-1], axis=-1) - cdf).max()


def sojourns(settings, outcome):
    noise = stats.kstwobign.isf(1e-4) / settings.paths**0.5
    # The widest component has sd 3. At that scale exactly, its weight is constant.
    bounded = settings.family != "gaussian" or settings.scale >= 3
    facts = {
        "function has no bound": not bounded,
        "The bound, from": bounded,
        "gives no bound": settings.scheme == "deterministic",
        "κ has no effect": settings.scheme == "metropolis-hastings",
    }
    if stated := re.search(r"Y is ([\d.e-]+) from.* w\* = \S+, is ([\d.e-]+)\. ", outcome.verdict.text):
        facts["The bound, from"] = bounded and float(stated[1]) <= float(stated[2]) + 0.01
    return audit(outcome, distance_to_jump_target(outcome.simulated[-1]) > 0.06 + noise, facts)


def jump_variances(settings, outcome):
    errors, finite = outcome.estimates - JUMP_MEAN, settings.walk**2 > 13.5
    gaps = errors[0] ** 2 - errors[1] ** 2
    ratios = (settings.n * np.nanmean(errors**2, axis=1) / outcome.exact)[: None if finite else -1]
    close = np.abs(ratios - 1).max() <= 5.5 / settings.runs**0.5
    facts = {
        "all proposals is infinite": not finite,
        "Randomising the weights raises": outcome.exact[0] <= outcome.exact[1:4].min(),
        "Every finite variance": close,
        "% off for": not close,
    }
    facts |= comparisons("Deterministic is ahead", "Exponential is ahead", gaps, np.zeros_like(gaps))
    return audit(outcome, not finite or mostly_far(errors[-1] / JUMP_SD), facts)


def stationary(settings, outcome):
    usual, started = outcome.path_averages
    facts = {"have no time τ": settings.scheme in {"deterministic", "gamma"}}
    facts |= comparisons("start is lower", "start is higher", usual, started)
    return audit(outcome, abs(started.mean() - JUMP_MEAN) > 4 * JUMP_SD / settings.paths**0.5, facts)


AUDITS = {
    "importance": importance,
    "dimension": dimension,
    "resampling": resampling,
    "metropolis": metropolis,
    "gibbs": gibbs,
    "adaptive": adaptive,
    "mcmc-wins": mcmc_wins,
    "sojourns": sojourns,
    "jump-variances": jump_variances,
    "stationary": stationary,
}
