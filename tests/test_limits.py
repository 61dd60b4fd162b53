"""A count that would exhaust the memory, or never end, is refused before any work."""

import itertools

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc

NORMAL, WIDE = pmc.Gaussian(0, 1), pmc.Gaussian(np.zeros(50), 1)
WALK, MODEL = [pmc.RandomWalk(NORMAL)], pmc.LinearGaussianModel(1, 1, 1, 1, 0, 1)
CALLS = {
    "dim": lambda n: pmc.Target(np.sum, n),
    "gaussian": lambda n: NORMAL.sample(n),
    "mixture": lambda n: pmc.Mixture([1], [NORMAL]).sample(n),
    "truncated": lambda n: pmc.TruncatedGaussian(0, 1, [(0, 1)]).sample(n),
    "resample": lambda n: pmc.resample([0.5, 0.5], n),
    "pmc particles": lambda n: pmc.run_pmc(NORMAL, WALK, NORMAL, n_particles=n, n_iterations=1),
    "pmc iterations": lambda n: pmc.run_pmc(NORMAL, WALK, NORMAL, n_particles=9, n_iterations=n),
    "amis size": lambda n: pmc.run_amis(NORMAL, NORMAL, sizes=[9, n]),
    "amis stages": lambda n: pmc.run_amis(NORMAL, NORMAL, sizes=range(9, n)),
    "mixture particles": lambda n: pmc.run_mixture_pmc(NORMAL, NORMAL, n_particles=n, n_iterations=1),
    "mixture iterations": lambda n: pmc.run_mixture_pmc(NORMAL, NORMAL, n_particles=9, n_iterations=n),
    "dm proposals": lambda n: pmc.run_dm_pmc(
        NORMAL, NORMAL, scale=1, n_proposals=n, n_particles=n, n_iterations=1
    ),
    "dm steps": lambda n: pmc.run_dm_pmc(
        NORMAL, NORMAL, scale=1, n_proposals=2, n_particles=9, n_iterations=n
    ),
    "smc particles": lambda n: pmc.run_smc(NORMAL, stats.norm(), n_particles=n),
    "smc moves": lambda n: pmc.run_smc(NORMAL, NORMAL, n_particles=200, n_moves=n),
    "logistic": lambda n: pmc.logistic_start(NORMAL, n_particles=n),
    "filter": lambda n: pmc.run_filter(MODEL, [1, 2], n_particles=n),
    "experts": lambda n: pmc.Experts(n_experts=n),
    "paths": lambda n: pmc.jump_states(NORMAL, NORMAL, [1], n_paths=n),
    "fit": lambda n: pmc.fit(NORMAL, n_evaluations=n),
    "fit to a precision out of reach": lambda n: pmc.fit(NORMAL, n_evaluations=n, precision=1e-9),
}


@pytest.mark.parametrize("count", [10**9, 10**30, 10**5000], ids=["1e9", "1e30", "1e5000"])
@pytest.mark.parametrize("name", CALLS)
def test_a_huge_count_is_refused(name, count):
    with pytest.raises(pmc.PmcError, match=r"at most [\d,]+"):
        CALLS[name](count)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: WIDE.sample(10**8), "n × dimension is 5,000,000,000"),
        (lambda: pmc.run_smc(WIDE, WIDE, n_particles=1e8), "n_particles × dimension"),
        (lambda: pmc.run_amis(NORMAL, NORMAL, sizes=[10**8] * 10), "The sum of sizes"),
        (lambda: pmc.run_amis(NORMAL, NORMAL, sizes=itertools.repeat(9)), "at most 1,000,000 stages"),
        (lambda: pmc.fit(NORMAL, precision=1e-300), "precision must be at least 1e-15"),
        (lambda: pmc.StudentT(0, 1, 10**400), r"positive, finite number, not 1\.00e\+400"),
        (lambda: pmc.Gaussian(10**400, 1), "array of numbers"),
    ],
)
def test_other_extremes_are_refused_with_their_cause(call, cause):
    with pytest.raises(pmc.PmcError, match=cause):
        call()


def test_a_ceiling_may_be_huge_when_a_precision_stops_the_fit():
    result = pmc.fit(NORMAL, n_evaluations=10**30, precision=0.05, seed=1)
    assert result.trusted and result.n_evaluations < 20_000
