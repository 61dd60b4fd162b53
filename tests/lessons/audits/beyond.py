"""Audits of the lessons on AMIS, the filter and a typed density."""

import re

import numpy as np
from scipy import stats

from pmc_core.lessons.beyond.arena.experiment import log_errors
from pmc_core.racing.registry import SAMPLERS
from tests.lessons.audits.audit import Audit, is_far, untrue_of

# From closed forms, and from quadrature much finer than the lessons' own.
BANANA, GENETICS = np.array([[0, 0.0032], [9.995, 4.340]]), np.array([[3.2985, 0.09214], [1.3168, 0.06295]])
LIKELIHOODS = {"linear": 0.2656, "range": 0.3809, "tobit": 0.3486}
TYPED = {
    "2*ln(θ) - θ": np.array([[3], [np.sqrt(3)]]),
    "half_cauchy(tau, 5)": np.array([[4.3968, 3.5977], [3.318, 3.22]]),
}


def amis(settings, run):
    return Audit(is_far(run.sample, *(GENETICS if settings.target == "genetics" else BANANA)), [])


def amis_race(settings, result):
    naive, original, modified, _ = np.log(result.distances[2])
    reweighing, variants = (
        stats.ttest_ind(first, second, equal_var=False, alternative="less").pvalue
        for first, second in (((original + modified) / 2, naive), (modified, original))
    )
    facts = {
        "Reweighing is ahead": reweighing < 0.01,
        "Naive is ahead": reweighing > 0.99,
        "Modified is ahead": variants < 0.01,
        "Original is ahead": variants > 0.99,
    }
    return Audit(False, untrue_of(result.verdict.text, facts))


def filter_step(settings, run):
    facts = {
        "adapted proposal is better": run.klds[-1] < run.prior_kld,
        "prior kernel is better": run.klds[-1] > run.prior_kld,
        "multipliers are what beat": run.estimator.multiplier_term(run.proposals[-1])
        < run.estimator.optimal_kld,
    }
    wrong = abs(run.sample.log_evidence - np.log(LIKELIHOODS[settings.model])) > 0.35
    return Audit(wrong, untrue_of(run.verdict.text, facts))


def filter_record(settings, run):
    plain, adaptive = run.filters["bootstrap"], run.filters["experts"]
    gaps = np.log(adaptive.ess / plain.ess)
    facts = {
        "Adaptive has the higher": stats.ttest_1samp(gaps, 0, alternative="greater").pvalue < 0.01,
        "Bootstrap has the higher": stats.ttest_1samp(gaps, 0, alternative="less").pvalue < 0.01,
    }
    misses = np.abs(adaptive.means - run.record.means) / run.record.stds
    wrong = abs(adaptive.log_increments.sum() - run.record.log_increments.sum()) > 1.5 or misses.max() > 1
    return Audit(wrong, untrue_of(run.verdict.text, facts))


def tempering(settings, result):
    mass = result.sample.weights @ (result.sample.points[:, 0] > 1)
    wrong = abs(result.sample.log_evidence) > 0.4 or abs(mass - 0.7) > 0.15
    return Audit(wrong, untrue_of(result.verdict.text, {f"^(?!In {len(result.states) - 1} steps)": False}))


def arena(settings, race):
    logs = {SAMPLERS[name].label: log_errors(rungs[-1], race.score) for name, rungs in race.results.items()}
    said = re.search(r", (.*?) is ahead of (.*?)(, and is|\.)", race.verdict.text)
    beaten = re.split(", | and ", said[2]) if said else []
    tests = {
        name: stats.ttest_ind(logs[said[1]], logs[name], equal_var=False, alternative="less")
        for name in beaten
    }
    return Audit(False, [name for name, test in tests.items() if not test.pvalue < 0.01])


def your_problem(settings, posterior):
    """Only two of the templates have a known answer."""
    known = [truth for text, truth in TYPED.items() if text in settings.formula]
    return Audit(any(is_far(posterior.sample, *truth) for truth in known), [])


AUDITS = {
    function.__name__.replace("_", "-"): function
    for function in (amis, amis_race, filter_step, filter_record, tempering, arena, your_problem)
}
