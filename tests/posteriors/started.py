"""The battery on which every sampler's verdict is measured: targets with exact answers, and three starts."""

from typing import NamedTuple

import numpy as np
from scipy import stats

import pmc_core as pmc
from pmc_core.problems import benchmarks, named_problem
from pmc_core.racing.budgeted import BudgetedSmc, Pooled
from pmc_core.racing.registry import SAMPLERS
from pmc_core.samplers.smc.sampler import Smc
from tests.posteriors.known import Known, independent, mixed

# A run is right if each mean and sd is within this many sds, and log Z within this much.
TOLERANCE = 0.25
# Each start is so many of the target's sds off its mean, and so many wide.
STARTS = {"wide": (1, 4), "close": (0.3, 1.3), "narrow": (1, 0.4)}


class Case(NamedTuple):
    known: Known
    modes: tuple = ()

    def start(self, name):
        shift, width = STARTS[name]
        return pmc.StudentT(self.known.mean + shift * self.known.sd, (width * self.known.sd) ** 2, 5)

    def is_touched(self, points):
        """Return whether some point lies in the central 99% of every mode."""
        edge = stats.chi2.ppf(0.99, points.shape[1])
        return all(mode.squared_distances(points).min() < edge for mode in self.modes)


def named(problem):
    return Case(Known(problem.target, problem.mean, problem.std, problem.log_evidence))


def gaussians(shares, means, sds):
    means = np.array(means, dtype=float)
    modes = [pmc.Gaussian(mean, sd**2) for mean, sd in zip(means, sds, strict=True)]
    target = pmc.Target(pmc.Mixture(shares, modes).logpdf, means.shape[1])
    return Case(mixed(target, np.log(shares), means, np.square(sds)[:, None]), modes)


CASES = {
    "normal, d = 1": lambda: gaussians([1], [[3]], [2]),
    "normal, d = 5": lambda: gaussians([1], [np.arange(5)], [0.1]),
    "skewed, d = 2": lambda: named(benchmarks.skewed(2)),
    "skewed, d = 6": lambda: named(benchmarks.skewed(6)),
    "skewed, d = 15": lambda: named(benchmarks.skewed(15)),
    "gamma and beta": lambda: Case(independent(stats.gamma(2), stats.beta(2, 5), bounds=[(0, None), (0, 1)])),
    "banana": lambda: named(named_problem("banana")),
    "ring": lambda: named(named_problem("donut")),
    "funnel": lambda: named(named_problem("funnel")),
    "heavy tails": lambda: named(named_problem("heavy-tails")),
    "two modes, d = 1": lambda: gaussians([0.5, 0.5], [[-20], [20]], [1, 1]),
    "a light distant mode, d = 1": lambda: gaussians([0.95, 0.05], [[0], [30]], [1, 1]),
    "unlike modes, d = 2": lambda: gaussians([0.3, 0.7], [[-8, 0], [8, 3]], [2, 0.4]),
    "four modes, d = 2": lambda: gaussians([0.25] * 4, [[-9, -9], [-9, 9], [9, -9], [9, 9]], [1] * 4),
    "two modes, d = 4": lambda: gaussians([0.5, 0.5], [[-4] * 4, [4] * 4], [1, 1]),
    "a narrow mode, d = 10": lambda: gaussians([0.5, 0.5], [[-2] * 10, [2] * 10], [1, 0.5]),
}


def outcome(name, case, start, budget, seed):
    """Return the run, whether it is right, and whether its own draws touched every mode.

    Each sampler has the arena's sizes, and otherwise runs as its `run_*` function does: it gives only its
    last iteration, and SMC moves until it has mixed.
    """
    seen, known, rng, entry = [], case.known, np.random.default_rng(seed), SAMPLERS[name]

    def logpdf(points):
        seen.append(points)
        return known.target.unchecked_logpdf(points)

    sampler = entry.for_budget(case.start(start), budget, rng)
    target = pmc.Target(logpdf, known.target.dim, bounds=known.target.bounds.tolist())
    if isinstance(sampler, BudgetedSmc):
        sampler, budget = Smc(sampler.initial, sampler.n), np.inf
    run = (sampler.inner if isinstance(sampler, Pooled) else sampler).run(target, rng, budget)
    is_right = (known.misses(run.sample)[: 2 + entry.has_evidence] < TOLERANCE).all()
    return run, bool(is_right), case.is_touched(np.vstack(seen))
