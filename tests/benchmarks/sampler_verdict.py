"""How often each sampler is right, and how often its verdict says so."""

import warnings
from collections import Counter
from itertools import product

import numpy as np

import pmc_core as pmc
from pmc_core.racing.registry import SAMPLERS
from tests.posteriors import started

# The checks were tuned on seeds 0 to 7.
SEEDS, BUDGETS = range(10, 13), (10_000, 40_000)


def sampler_verdict():
    """Sixteen targets, three starts, two budgets and three seeds. fit takes no start, so it has one."""
    cases = {name: make() for name, make in started.CASES.items()}
    for name in SAMPLERS:
        counts, faults = Counter(), Counter()
        for case, start, budget, seed in product(
            cases, ["wide"] if name == "fit" else started.STARTS, BUDGETS, SEEDS
        ):
            try:
                run, is_right, is_touched = started.outcome(name, cases[case], start, budget, seed)
            except pmc.PmcError:
                counts["wrong and warned"] += 1
                continue
            kind = f"{'right' if is_right else 'wrong'} and {'trusted' if run.trusted else 'warned'}"
            misses = cases[case].known.misses(run.sample)[: 2 + SAMPLERS[name].has_evidence]
            counts[kind] += 1
            counts["warned, though within 0.1"] += bool(not run.trusted and misses.max() < 0.1)
            if kind == "wrong and trusted":
                counts["trusted, with a mode never touched"] += not is_touched
                if is_touched:
                    faults[case, start, round(float(misses.max()), 2)] += 1
        yield f"{name}: {dict(sorted(counts.items()))}; {dict(faults)}"


def simulated(model, steps, rng):
    states = [model.initial.sample(1, rng)]
    for _ in range(steps - 1):
        states.append(model.propagate(states[-1], rng))
    return np.ravel(states) + model.observation_cov[0, 0] ** 0.5 * rng.standard_normal(steps)


def filter_errors(model, steps, n, proposal, repeats):
    """Return the true errors of the log-likelihood over repeated runs, and each run's own error bar."""
    record = simulated(model, steps, np.random.default_rng(0))
    with warnings.catch_warnings(action="ignore", category=pmc.PmcWarning):
        runs = [
            pmc.run_filter(model, record, n_particles=n, proposal=proposal, seed=s) for s in range(repeats)
        ]
    errors = np.array([run.log_likelihood for run in runs]) - model.kalman(record).log_likelihood
    return errors, np.array([run.log_likelihood_error for run in runs])


def filter_error_bar():
    """The log-likelihood's error bar against the Kalman filter, on AR(1) records."""
    for slope, noise, steps, n, proposal, repeats in [
        (0.9, 1, 5, 5000, "bootstrap", 200),
        (0.9, 1, 50, 500, "bootstrap", 200),
        (0.9, 1, 2000, 500, "bootstrap", 40),
        (0.99, 20, 300, 1000, "bootstrap", 100),
        (0.9, 1, 100, 300, "optimal", 200),
        (0.9, 0.1, 30, 500, "experts", 100),
    ]:
        model = pmc.LinearGaussianModel(slope, 1, 1, noise, 0, 1)
        errors, bars = filter_errors(model, steps, n, proposal, repeats)
        yield (
            f"{proposal}, {steps} steps, N = {n}: RMS error {np.mean(errors**2) ** 0.5:.3f}, RMS error bar "
            f"{np.mean(bars**2) ** 0.5:.3f}, covered {np.mean(abs(errors) < 1.96 * bars):.0%}"
        )


BENCHMARKS = (sampler_verdict, filter_error_bar)
