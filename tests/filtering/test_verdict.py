"""A filter that is wrong says so, and an ordinary one is silent."""

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.filtering.overshoot import overshoot
from pmc_core.problems.records import NILE_MODEL, nile_flows
from tests.benchmarks.filter_verdict import KINDS, is_right, linear, outcomes, simulated, with_a_constant
from tests.benchmarks.sampler_verdict import filter_errors

pytestmark = pytest.mark.filterwarnings("error::pmc_core.PmcWarning")
every_proposal = pytest.mark.parametrize("proposal", ["bootstrap", "optimal", "experts"])


def doubted(model, record, cause, **options):
    with pytest.warns(pmc.PmcWarning, match=cause) as caught:
        run = pmc.run_filter(model, record, **options)
    assert not run.trusted and [str(one.message) for one in caught] == [run.verdict]
    assert caught[0].filename == __file__ and run.warnings[0] in run.verdict and run.verdict in repr(run)
    return run


@pytest.mark.slow
@every_proposal
@pytest.mark.parametrize("size", [15, 30, -1e6])
@pytest.mark.parametrize("n", [200, 2000])
def test_an_outlier_is_named_by_its_step(proposal, size, n):
    record = np.where(np.arange(20) == 10, size, 0)
    for seed in range(3):
        doubted(linear(), record, "collapsed at step 10 .*NaN", n_particles=n, proposal=proposal, seed=seed)


def test_the_exact_value_with_an_outlier():
    assert linear().kalman(np.where(np.arange(20) == 10, 30, 0)).log_likelihood == pytest.approx(
        -276.6, abs=0.05
    )


@pytest.mark.slow
@every_proposal
def test_the_nile_is_trusted(proposal):
    run = pmc.run_filter(NILE_MODEL, nile_flows(), n_particles=500, proposal=proposal, seed=0)
    assert run.trusted and run.warnings == () and run.verdict.startswith("No sign of trouble")
    pmc.show(run)


@pytest.mark.slow
def test_a_long_record_with_surprises_is_trusted():
    model, record = linear(), np.zeros(1500)
    record[100::200] = 3 * 1.618  # three sds of the prediction
    assert is_right(pmc.run_filter(model, record, n_particles=1000, seed=0), model.kalman(record))


class Volatility:
    initial = pmc.Gaussian(0, 0.2**2 / (1 - 0.97**2))

    def propagate(self, previous, rng):
        return 0.97 * previous + 0.2 * rng.standard_normal(previous.shape)

    def log_likelihood(self, states, observation):
        return -(np.log(2 * np.pi) + states + observation**2 * np.exp(-states))[:, 0] / 2

    def observe(self, states, rng):
        return rng.normal(0, np.exp(states / 2))


class Regimes:
    """A rare switch is many sds from the mean, and yet plenty of particles make it."""

    initial = stats.bernoulli(0.5)

    def propagate(self, previous, rng):
        return np.where(rng.random(previous.shape) < 0.02, 1 - previous, previous)

    def log_likelihood(self, states, observation):
        return -2 * (states[:, 0] - observation) ** 2

    def observe(self, states, rng):
        return rng.normal(states, 0.5)


def record_of(model, steps, rng):
    states = [np.zeros((1, 1))]
    while len(states) < steps:
        states.append(model.propagate(states[-1], rng))
    return model.observe(np.vstack(states), rng)


@pytest.mark.parametrize("model", [Volatility(), Regimes()])
def test_other_ordinary_models_are_trusted(model):
    for rng in map(np.random.default_rng, range(3)):
        assert pmc.run_filter(model, record_of(model, 100, rng), n_particles=5000, seed=rng).trusted


@pytest.mark.slow
@pytest.mark.parametrize("proposal", ["bootstrap", "optimal"])
def test_a_constant_in_the_state_runs_out_of_values(proposal):
    model = with_a_constant(0)
    record = simulated(model, 1200, np.random.default_rng(0))
    run = doubted(model, record, r"step \d+ ", n_particles=200, proposal=proposal, seed=0)
    assert not is_right(run, model.kalman(record)) and np.median(run.ess) > 100


def test_the_coordinate_that_runs_out_is_named():
    doubted(with_a_constant(0), np.zeros(1000), r"By step \d+ .* values of x2", n_particles=200, seed=0)


@pytest.mark.slow
@every_proposal
def test_a_slow_state_falls_behind_a_shift(proposal):
    model, record = linear(1e-3), np.repeat([0, 3], 40)
    run = doubted(model, record, r"step \d+", n_particles=1000, proposal=proposal, seed=0)
    assert not is_right(run, model.kalman(record)) and np.median(run.ess) > 200


def test_the_overshoot_is_the_exact_posterior_mean_or_nothing():
    rng = np.random.default_rng(0)
    cloud = rng.standard_normal((1000, 1))
    # A unit prior and a unit error put the state half way to the observation. The cloud's sd is good to 2%.
    assert overshoot(cloud, -((cloud[:, 0] - 12) ** 2) / 2) == pytest.approx(6, rel=0.05)
    assert overshoot(cloud, -((cloud[:, 0] - 2) ** 2) / 2) == 0
    two_modes = cloud + rng.choice([-10, 10], (1000, 1))
    assert overshoot(two_modes, -((two_modes[:, 0] - 14) ** 2) / 2) == 0


def test_too_few_particles_throughout():
    doubted(linear(error=100), np.zeros(30), "From step 0 .* more particles", n_particles=12, seed=0)


@pytest.mark.slow
def test_a_slice_of_the_benchmark():
    counts = outcomes(KINDS["an outlier of 4 to 30"], [("bootstrap", 1000, 3), ("optimal", 1000, 2)])
    wrong, right = (counts[kind, True] + counts[kind, False] for kind in (False, True))
    assert counts[False, True] < 0.1 * wrong and counts[True, True] > 0.5 * right


@pytest.mark.slow
@pytest.mark.parametrize(
    ("steps", "n", "proposal", "repeats"),
    [
        (1, 500, "bootstrap", 100),
        (40, 500, "bootstrap", 60),
        (600, 150, "bootstrap", 20),
        (40, 300, "optimal", 60),
        (8, 400, "experts", 30),
    ],
)
def test_the_log_likelihoods_error_bar_is_the_size_of_its_error(steps, n, proposal, repeats):
    errors, bars = filter_errors(pmc.LinearGaussianModel(0.9, 1, 1, 1, 0, 1), steps, n, proposal, repeats)
    # The log of an RMS over r runs has a standard error of 1 / √(2r).
    assert abs(np.log(np.mean(errors**2) / np.mean(bars**2)) / 2) < 0.15 + 3 / np.sqrt(2 * repeats)
