"""How often a filter's verdict is wrong, against the Kalman filter."""

import warnings
from collections import Counter
from itertools import product

import numpy as np

import pmc_core as pmc
from pmc_core.problems.records import NILE_MODEL, nile_flows

PROPOSALS = ("bootstrap", "optimal", "experts")
WINDOW = 20
# A proposal, its particles and its seeds. The experts are slow.
PLAN = [
    *product(["bootstrap"], (200, 1000, 5000), [6]),
    *product(["optimal"], (200, 1000, 5000), [3]),
    *product(["experts"], (200, 1000), [1]),
]


def linear(noise=1.0, error=1.0, dim=1, start=1.0, pull=1.0):
    return pmc.LinearGaussianModel(pull, noise, 1, error, np.zeros(dim), start)


def simulated(model, steps, rng):
    states = [model.initial.sample(1, rng)]
    while len(states) < steps:
        states.append(model.propagate(states[-1], rng))
    errors = pmc.Gaussian(np.zeros(len(model.observation)), model.observation_cov).sample(steps, rng)
    return np.vstack(states) @ model.observation.T + errors


def honest(model, steps):
    return lambda rng: (model, simulated(model, steps, rng))


def moved(model, steps, rows, size):
    """A simulated record, with `size` added to the first coordinate of some rows."""

    def make(rng):
        record = simulated(model, steps, rng)
        record[rows, 0] += size
        return model, record

    return make


def with_a_constant(noise, angle=0.0):
    """An autoregression around an unknown level, which drifts by `noise`. `angle` mixes the two."""
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    transition, cov = (turn @ np.diag(entries) @ turn.T for entries in ([0.5, 1], [1, noise]))
    return pmc.LinearGaussianModel(transition, cov, [1, 1] @ turn.T, 1, [0, 0], 1)


TREND = pmc.LinearGaussianModel([[1, 1], [0, 1]], [0.3, 0.03], [1, 0], 1, [0, 0], 1)
KINDS = {
    "Nile": [lambda rng: (NILE_MODEL, nile_flows())],
    "ordinary, 50 steps": [
        honest(model, 50) for model in (linear(), linear(0.1), linear(pull=0.8, dim=2, error=4), TREND)
    ],
    "ordinary, 1,000 steps": [honest(linear(), 1000), honest(linear(0.1, pull=0.95), 1000)],
    "an outlier of 4 to 30": [
        moved(model, 20, 10, size)
        for model, size in product((linear(), linear(0.1), linear(dim=2)), (4, 6, 8, 10, 15, 30))
    ],
    "sharp observations, or a vague start": [
        honest(model, 20)
        for model in (linear(error=1e-2), linear(error=1e-4), linear(start=1e4), linear(start=1e7))
    ],
    "3 to 20 dimensions": [honest(linear(dim=dim, pull=0.9), 20) for dim in (3, 5, 10, 20)],
    "a static or slow state": [
        *(honest(linear(noise, dim=dim), 150) for noise, dim in product((0, 1e-6, 1e-3), (1, 3))),
        *(honest(with_a_constant(noise, angle), 150) for noise, angle in product((0, 1e-4), (0, 0.7))),
    ],
    "a slow state that shifts": [
        moved(linear(noise), 80, slice(40, None), size) for noise, size in product((1e-4, 1e-2), (0.5, 1, 3))
    ],
}


def misses(run, exact):
    """The worst error of a mean in sds, of an sd as a factor, and of the log-likelihood of 20 steps."""
    stds = np.sqrt(np.einsum("tii->ti", exact.covs))
    ratios = np.maximum(run.stds / stds, 1e-9)
    drift = np.convolve(run.log_increments - exact.log_increments, np.ones(WINDOW))
    return (
        np.abs((run.means - exact.means) / stds).max(),
        max(ratios.max(), 1 / ratios.min()),
        np.abs(drift).max(),
    )


def is_right(run, exact):
    mean, std, log_likelihood = misses(run, exact)
    return mean < 1 and std < 2 and log_likelihood < 2


def outcomes(cases, plan, first_seed=0):
    """Counts of (right, trusted). `plan` gives each proposal, number of particles and number of seeds."""
    counts = Counter()
    for (case, make), (proposal, n, seeds) in product(enumerate(cases), plan):
        for seed in range(first_seed, first_seed + seeds):
            rng = np.random.default_rng([seed, case, n, PROPOSALS.index(proposal)])
            model, record = make(rng)
            if proposal == "experts" and np.linalg.eigvalsh(model.state_cov)[0] < 1e-12:
                continue  # refused, for want of noise
            with warnings.catch_warnings(action="ignore", category=pmc.PmcWarning):
                run = pmc.run_filter(model, record, n_particles=n, proposal=proposal, seed=rng)
            counts[bool(is_right(run, model.kalman(record))), run.trusted] += 1
    return counts


def _line(label, counts):
    return (
        f"{label}: right {counts[True, True] + counts[True, False]}, of them warned {counts[True, False]}; "
        f"wrong {counts[False, True] + counts[False, False]}, of them trusted {counts[False, True]}"
    )


def filter_verdict():
    """Right: each mean within 1 sd, each sd within a factor 2, any 20 steps' log-likelihood within 2."""
    total = Counter()
    for kind, cases in KINDS.items():
        counts = outcomes(cases, PLAN)
        total += counts
        yield _line(kind, counts)
    yield _line("all", total)


BENCHMARKS = (filter_verdict,)
