from itertools import islice

import numpy as np
import pytest
from scipy import stats

from pmc_core.mcmc.four_states import TARGET, four_state_chains, last_move_limit

CHAINS = 2000
BIASED = np.array([0.6491, 0.0318, 0.1424, 0.1767])


def fit(rule, steps, distribution):
    """The p-value of `distribution` for the states after so many steps."""
    rng = np.random.default_rng(0)
    chains = four_state_chains(rule, rng.choice(4, CHAINS, p=TARGET), rng)
    states = next(islice(chains, steps - 1, None))
    return stats.chisquare(np.bincount(states, minlength=4), CHAINS * distribution).pvalue


def test_the_exact_limit():
    np.testing.assert_allclose(last_move_limit(), BIASED, atol=5e-5)


@pytest.mark.parametrize("steps", [200, 3000])
def test_following_the_last_move_stays_biased_and_a_coin_toss_never_is(steps):
    assert fit("last-move", steps, BIASED) > 1e-3 and fit("last-move", steps, TARGET) < 1e-9
    assert fit("coin-toss", steps, TARGET) > 1e-3


def test_with_shrinking_gains_the_bias_fades():
    assert fit("diminishing", 30, TARGET) < 1e-9 and fit("diminishing", 5000, TARGET) > 1e-3
