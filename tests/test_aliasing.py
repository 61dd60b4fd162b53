"""Nothing that a user's function does to its arrays, or to its own results, changes a run."""

from types import SimpleNamespace

import numpy as np
import pytest

import pmc_core as pmc

pytestmark = pytest.mark.filterwarnings("ignore::pmc_core.PmcWarning")
STUDENT, MODEL = pmc.StudentT([1, 0], 4, 5), pmc.LinearGaussianModel(0.9, 1, 1, 1, [0, 0], 1)


def polite(function):
    return lambda *arguments: function(*arguments)


class Meddler:
    """Spoils each argument once it is read, and at every call all that any function was given or gave."""

    def __init__(self):
        self.kept = []

    def __call__(self, function):
        def meddling(*arguments):
            self.spoil()
            result = function(*arguments)
            results = tuple(map(np.array, result if isinstance(result, tuple) else [result]))
            self.kept += [each for each in arguments if isinstance(each, np.ndarray)]
            self.spoil()
            self.kept += [*results, *(each for each in arguments if isinstance(each, np.ndarray))]
            return results if isinstance(result, tuple) else results[0]

        return meddling

    def spoil(self):
        while self.kept:
            self.kept.pop()[...] = 77


def target(wrap, vectorized=True):
    return pmc.Target(wrap(lambda x: -(x**2).sum(axis=-1) / 2), 2, vectorized=vectorized)


def distribution(wrap):
    return SimpleNamespace(logpdf=wrap(STUDENT.logpdf), sample=wrap(STUDENT.sample))


def subclass(wrap, base, methods, *arguments):
    """An instance of a user's subclass of ours."""
    thing, plain = type("Own", (base,), {})(*arguments), base(*arguments)
    for name in methods:
        setattr(thing, name, wrap(getattr(plain, name)))
    return thing


def by_pmc(weighting):
    def run(wrap):
        kernels = [
            pmc.RandomWalk(distribution(wrap)),
            pmc.Independent(subclass(wrap, pmc.Gaussian, ["logpdf", "sample"], [0, 0], 4)),
            pmc.Independent(pmc.Mixture([0.5, 0.5], [distribution(wrap), distribution(wrap)])),
            subclass(wrap, pmc.RandomWalk, ["propose", "log_density"], STUDENT),
        ]
        h, options = wrap(lambda x: x[:, 0]), {"weighting": weighting, "criterion": "variance", "seed": 0}
        done = pmc.run_pmc(
            target(wrap), kernels, distribution(wrap), n_particles=200, n_iterations=2, h=h, **options
        )
        return done.sample.estimate(h), done.alphas, done.sample.points, done.sample.log_weights

    return run


def by_filter(proposal):
    def run(wrap):
        methods = ["propagate", "log_likelihood", "log_transition", "log_predictive", "optimal_draws"]
        model = SimpleNamespace(
            initial=distribution(wrap), **{name: wrap(getattr(MODEL, name)) for name in methods}
        )
        record = np.array([[0, 1], [1, 1], [np.nan, np.nan], [2, np.nan], [1, 0]])
        done = pmc.run_filter(model, record, n_particles=300, proposal=proposal, seed=0)
        return record, done.means, done.log_increments, done.sample.points

    return run


def by_jumps(scheme):
    options = {"n_paths": 50, "scheme": scheme, "stationary": True, "seed": 0}
    return lambda wrap: [pmc.jump_states(distribution(wrap), distribution(wrap), [1, 3], **options)]


def weighted(run):
    return run.sample.points, run.sample.log_weights


RUNS = {
    **{name: by_pmc(name) for name in ("d-kernel", "rao-blackwell", "double-rao-blackwell")},
    **{name: by_filter(name) for name in ("bootstrap", "optimal", "experts")},
    **{name: by_jumps(name) for name in ("exponential", "metropolis-hastings")},
    "AMIS": lambda wrap: weighted(
        pmc.run_amis(target(wrap, False), distribution(wrap), sizes=[99, 99], seed=0)
    ),
    "mixture PMC": lambda wrap: weighted(
        pmc.run_mixture_pmc(target(wrap), STUDENT, n_particles=200, n_iterations=2, seed=0)
    ),
    "SMC": lambda wrap: weighted(pmc.run_smc(target(wrap), distribution(wrap), n_particles=200, seed=0)),
    "DM-PMC": lambda wrap: weighted(
        pmc.run_dm_pmc(
            target(wrap), distribution(wrap), scale=1, n_proposals=9, n_particles=90, n_iterations=2, seed=0
        )
    ),
    "logistic start": lambda wrap: [pmc.logistic_start(target(wrap), n_particles=100, seed=0).scales],
    "fit": lambda wrap: weighted(pmc.fit(target(wrap), n_evaluations=3000, seed=0)),
}


@pytest.mark.parametrize("run", RUNS.values(), ids=RUNS)
def test_a_meddling_function_changes_nothing(run):
    meddler = Meddler()
    results = run(meddler)
    meddler.spoil()
    for meddled, plain in zip(results, run(polite), strict=True):
        np.testing.assert_array_equal(meddled, plain)


def test_a_likelihood_that_subtracts_in_place():
    class Walk:
        initial = pmc.Gaussian(0, 1)

        def propagate(self, previous, rng):
            previous += rng.standard_normal(previous.shape)
            return previous

        def log_likelihood(self, states, observation):
            states -= observation
            states[:] = -(states**2 + np.log(2 * np.pi)) / 2
            return states[:, 0]

    # Reruns have an sd of 0.03.
    run = pmc.run_filter(Walk(), np.arange(8), n_particles=20_000, seed=0)
    assert run.log_likelihood == pytest.approx(-14.04, abs=0.12)
