"""Audits of the lessons that explain a method's ideas on a line."""

import numpy as np
from scipy import stats

from tests.lessons.audits.audit import Audit, is_far, untrue_of

# Of ¼N(−1, 0.3) + ¼N(0, 1) + ½N(3, 2).
MEAN, SD = 1.25, np.sqrt(6.075 - 1.25**2)


def integral(settings, result):
    truth, hits = stats.norm.sf(settings.threshold), (result.draws > settings.threshold).sum()
    facts = {rf"^(?!{hits:,} of)": False, "saw no hit": (result.estimates[-1] == 0).any()}
    return Audit(abs(result.estimates[-1, 0] / truth - 1) > 0.35, untrue_of(result.verdict.text, facts))


def why_adapt(settings, result):
    plain, normalised, refitted, _ = result.estimates[:, -1]
    facts = {
        f"{name} comes out {side}": stats.ttest_1samp(values, MEAN, alternative=tail).pvalue < 0.01
        for name, values in (("Refitting", refitted), ("Self-normalising", normalised))
        for side, tail in (("low", "less"), ("high", "greater"))
    }
    return Audit(abs(plain.mean() - MEAN) > 0.35 * SD, untrue_of(result.verdict.text, facts))


def by_hand(settings, result):
    said = rf"\(exact: (?!{settings.share:.3f})[\d.]+\) with the D-kernel"
    return Audit(False, untrue_of(result.verdict.text, {said: False}))


def em(settings, result):
    values = result.criterion(np.column_stack([1 - result.shares, result.shares]))
    facts = {"rose in 0": (np.diff(values) < 1e-8).all(), "was a stretched step": settings.stretch > 1}
    truth = (MEAN, SD) if settings.target == "mixture-1d" else (0, 1)
    return Audit(is_far(result.sample, *np.reshape(truth, (2, 1))), untrue_of(result.verdict.text, facts))


def amis_learning(settings, result):
    logs = dict(
        zip(("constant", "linear", "quadratic"), np.log(abs(result.centres[:, -1] - MEAN)), strict=True)
    )
    facts = {
        f"{one.title()} beats {other}": stats.ttest_ind(
            logs[one], logs[other], equal_var=False, alternative="less"
        ).pvalue
        < 0.01
        for one in logs
        for other in logs
    }
    wrong = np.mean(abs(result.recycled[-1, -1] - MEAN) > 0.35 * SD) > 0.2
    return Audit(wrong, untrue_of(result.verdict.text, facts))


AUDITS = {
    function.__name__.replace("_", "-"): function
    for function in (integral, why_adapt, by_hand, em, amis_learning)
}
