"""Measurements of error that need too many reruns to be tests."""

import numpy as np

import pmc_core as pmc
from pmc_core.problems.records import simulated_record
from pmc_core.problems.state_spaces import RangeOnly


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


BENCHMARKS = (filter_error,)
