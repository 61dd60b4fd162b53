"""The experts and a state that has no noise in some direction."""

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc


class Carrying:
    """x′ = 0.9 x + cos(c) + noise, observed with noise. `carry` gives c′ from x, c, x′ and a generator."""

    def __init__(self, carry, log_carry=lambda previous, states: 0, initial=None):
        self.carry, self.log_carry = carry, log_carry
        self.initial = initial or pmc.Gaussian([0, 0], [1, 1e-12])

    def propagate(self, previous, rng):
        x, c = previous.T
        new = 0.9 * x + np.cos(c) + rng.standard_normal(len(x))
        return np.column_stack([new, self.carry(x, c, new, rng)])

    def log_transition(self, previous, states):
        errors = states[:, 0] - 0.9 * previous[:, 0] - np.cos(previous[:, 1])
        return stats.norm.logpdf(errors) + self.log_carry(previous, states)

    def log_likelihood(self, states, observation):
        return stats.norm.logpdf(observation - states[:, 0])


def clock(x, c, new, rng):
    return c + 1


def square(x, c, new, rng):
    return new**2


def by_experts(model, n=2000):
    return pmc.run_filter(model, np.zeros(20), n_particles=n, proposal="experts", seed=0)


def exact_log_likelihood():
    """Less its known response to the clock, x is a plain autoregression."""
    response = [0.0]
    for t in range(19):
        response.append(0.9 * response[-1] + np.cos(t))
    return pmc.LinearGaussianModel(0.9, 1, 1, 1, 0, 1).kalman(-np.array(response)).log_likelihood


SINGULAR = stats.multivariate_normal([0, 0], np.diag([1, 0]), allow_singular=True)
CASES = {
    "a clock": (Carrying(clock), r"step 1 .*no noise in x2 \(column 1\)"),
    "a constant": (Carrying(lambda x, c, new, rng: c), "no noise in x2"),
    "a lagged copy": (Carrying(lambda x, c, new, rng: x), "no noise in x2"),
    "a running sum": (Carrying(lambda x, c, new, rng: c + 1e6 * new), "combination of x1 .* and x2"),
    "a square": (Carrying(square), "no account of x2"),
    "a checked square": (
        Carrying(square, lambda _, states: np.where(states[:, 1] == states[:, 0] ** 2, 0, -np.inf)),
        "zero at the least change in x1 .* and x2",
    ),
    "a regime": (Carrying(lambda x, c, new, rng: rng.integers(2, size=len(c))), "values of x2"),
    "a known start": (Carrying(clock, initial=SINGULAR), "initial has a singular.* x2"),
    "a rotated direction": (
        pmc.LinearGaussianModel(1, [[1, 2, 0], [2, 4, 0], [0, 0, 1]], [1, 0, 1], 1, [0, 0, 0], 1),
        r"combination of x1 \(column 0\) and x2 \(column 1\)\.",
    ),
}


@pytest.mark.parametrize(("model", "cause"), CASES.values(), ids=CASES)
def test_the_coordinate_is_named(model, cause):
    with pytest.raises(pmc.PmcError, match=cause):
        by_experts(model)


@pytest.mark.parametrize("initial", [None, SINGULAR])
def test_the_bootstrap_filter_takes_a_clock(initial):
    run = pmc.run_filter(Carrying(clock, initial=initial), np.zeros(20), n_particles=5000, seed=0)
    assert exact_log_likelihood() == pytest.approx(-29.9, abs=0.05)
    # Reruns have an sd of 0.04.
    assert run.trusted and run.log_likelihood == pytest.approx(exact_log_likelihood(), abs=0.16)


@pytest.mark.slow
@pytest.mark.parametrize("jitter", [stats.norm(0, 1e-6), stats.uniform(0, 1e-6), stats.t(2, 0, 1e-6)])
def test_a_little_noise_is_enough(jitter):
    model = Carrying(
        lambda x, c, new, rng: c + 1 + jitter.rvs(len(c), rng),
        lambda previous, states: jitter.logpdf(states[:, 1] - previous[:, 1] - 1),
    )
    # Reruns have an sd of at most 0.15.
    assert by_experts(model).log_likelihood == pytest.approx(exact_log_likelihood(), abs=0.6)
