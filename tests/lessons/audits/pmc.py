"""Audits of the PMC lessons."""

import numpy as np
from scipy import stats

from pmc_core.problems import cir
from tests.lessons.audits.audit import Audit, is_far, untrue_of


def _sampled(result, facts):
    """The truth here is the moments of exact draws, and not the problem's stated ones."""
    draws = result.setup.problem.draws
    wrong = is_far(result.sample, draws.mean(axis=0), draws.std(axis=0))
    return Audit(wrong, untrue_of(result.verdict.text, facts))


def _kl(setup, alpha):
    origins, points = (each[:8192] for each in setup.problem.pairs)
    logs = [kernel.log_density(points, points - origins) for kernel in setup.kernels]
    return np.mean(setup.problem.logpdf(points) - np.log(alpha @ np.exp(logs) + 1e-300))


def front(settings, result):
    plain, blackwell = (method.run for method in result.methods)
    optimum = result.objective.criterion.optimum
    start, first, second, best = (
        _kl(result.setup, a) for a in (result.setup.alpha, plain.alphas[-1], blackwell.alphas[-1], optimum)
    )
    moved = plain.alphas[-1] - result.setup.alpha
    facts = {
        "Rao-Blackwell learnt": second - best < 0.55 * (start - best) and blackwell.sample.ess > 20,
        "the D-kernel did not": first - best > 0.45 * (start - best),
        "also ended on a better": first < start,
        "little to learn": start - best < 0.03,
        "less than half": second - best > 0.45 * (start - best),
        "mostly luck": blackwell.sample.ess < 30,
        "D-kernel lost": moved.min() < -0.03,
        "wandered": np.abs(moved).max() > 0.1,
    }
    return _sampled(result, facts)


def playground(settings, trial):
    start, end, best = trial.objective.criterion(
        np.array([*trial.run.alphas[[0, -1]], trial.objective.criterion.optimum])
    )
    facts = {
        "worse mixture": end > start,
        "under half": start - end < 0.51 * (start - best),
        "mostly luck": trial.sample.ess < 30,
    }
    return _sampled(trial, facts)


def slow_motion(settings, slow):
    return Audit(
        False, untrue_of(slow.verdict.text, {rf"^(?!{np.unique(slow.state.survivors).size} of)": False})
    )


def simplex(settings, paths):
    objective = paths.objective
    arrived = sum(
        objective.value(run[-1]) < objective.value(objective.criterion.optimum) + 0.05 for run in paths.runs
    )
    return Audit(False, untrue_of(paths.verdict.text, {rf"iterations, (?!{arrived} of|the path is)": False}))


def paradox(settings, result):
    single, double = (np.log([summary.ess for summary in run.history[1:]]) for run in result.runs.values())
    chance = stats.ttest_rel(single, double, alternative="less").pvalue if len(single) > 1 else 0.5
    return _sampled(result, {"Double's weights": chance < 0.01, "Single's weights": chance > 0.99})


def modes(settings, survival):
    single, double = (method.kept_at_end for method in survival.methods)
    table = [[kept.sum(), (~kept).sum()] for kept in (single, double)]
    facts = {
        "Double keeps": stats.fisher_exact(table, "less").pvalue < 0.05,
        "Single keeps": stats.fisher_exact(table, "greater").pvalue < 0.05,
        "far below one particle": survival.model.second_mass * settings.n < 0.2,
    }
    errors = survival.methods[1].masses[:, -1] - survival.model.second_mass
    return Audit(np.median(np.abs(errors)) > 0.2, untrue_of(survival.verdict.text, facts))


def variance(settings, result):
    x = result.setup.problem.draws[:, 0]
    values = {"mean": x, "second-moment": x**2, "tail": x > x.mean() + 1.5 * x.std()}[settings.h]
    return Audit(abs(result.estimates[-1] - values.mean()) > 0.35 * values.std(), [])


def put(settings, pricing):
    price, plain = cir.euler_moments(settings.strike)
    facts = {
        "PMC has the lower": pricing.variances[-1] < plain,
        "Monte Carlo has the lower": pricing.variances[-1] > plain,
    }
    return Audit(abs(pricing.prices[-1] / price - 1) > 0.35, untrue_of(pricing.verdict.text, facts))


def error_bars(settings, result):
    covered = np.abs(result.estimates[:, 0] - result.truth) <= result.intervals
    ratios = result.errors[-1] * np.sqrt(settings.n) / result.spreads
    facts = {"not what the theorem predicts": covered.mean() < 0.93 or np.abs(ratios - 1).max() > 0.1}
    return Audit(covered.mean() <= 0.8, untrue_of(result.verdict.text, facts))


def contingency(settings, run):
    return _sampled(run, {r"gives most to kernel (?!8\.)": False})


AUDITS = {
    function.__name__.replace("_", "-"): function
    for function in (
        front,
        playground,
        slow_motion,
        simplex,
        paradox,
        modes,
        variance,
        put,
        error_bars,
        contingency,
    )
}
