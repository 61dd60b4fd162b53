"""Measurements of error that need too many reruns to be tests."""

import warnings

import numpy as np

import pmc_core as pmc
from pmc_core.experiments.problems.records import simulated_record
from pmc_core.experiments.problems.state_spaces import RangeOnly
from tests import posteriors


def filter_error():
    """Range only: 40 simulated records of 50 steps, with 10,000 draws a step, adaptation included."""
    records = [simulated_record(RangeOnly(), "", 50, np.random.default_rng(seed)) for seed in range(40)]
    proposals = {
        "bootstrap": "bootstrap",
        "experts": "experts",
        "Gaussian experts, undefended": pmc.Experts(df=None, defensive=0, multipliers=False),
    }
    for label, proposal in proposals.items():
        runs = [
            pmc.run_filter(one.model, one.observations, n_particles=10_000, proposal=proposal, seed=100 + k)
            for k, one in enumerate(records)
        ]
        errors = [
            run.log_likelihood - one.log_increments.sum() for run, one in zip(runs, records, strict=True)
        ]
        yield (
            f"{label}: log-likelihood RMSE {np.sqrt(np.mean(np.square(errors))):.2f}, median ESS ÷ draws "
            f"{np.median([run.ess for run in runs]) / 10_000:.2f}"
        )


def fit_limits():
    """Ten seeds each, on the default budget. Right means within 0.1 sd of each mean and 10% of each sd."""
    cases = {f"skewed, d = {dim}": posteriors.skewed(dim) for dim in (10, 20, 30, 40)}
    cases |= {f"regression, d = {k + 1}": posteriors.ill_scaled(k) for k in (9, 19, 29)}
    cases |= {
        "three modes, d = 10": posteriors.modes(10),
        "banana, d = 6": posteriors.banana(),
        "eight schools": posteriors.eight_schools(),
    }
    cases |= {
        "eight schools, centred": posteriors.eight_schools(True),
        "Neal's funnel, d = 10": posteriors.funnel(),
    }
    cases |= {f"mode in a corner of {dim} walls": posteriors.corner(dim) for dim in (4, 10)}
    for label, (target, *truth) in cases.items():
        with warnings.catch_warnings(action="ignore", category=pmc.PmcWarning):
            fits = [pmc.fit(target, seed=seed) for seed in range(10)]
        right, trusted = np.array(
            [(max(posteriors.misses(fit.sample, *truth)[:2]) < 0.1, fit.trusted) for fit in fits]
        ).T
        yield (
            f"{label}: right {right.sum()}, warned {(~trusted).sum()}, wrong with no warning "
            f"{(trusted & ~right).sum()}, median ESS {np.median([fit.sample.ess for fit in fits]):,.0f}"
        )


BENCHMARKS = (filter_error, fit_limits)
