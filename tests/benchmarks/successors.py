"""Tempered SMC's error bars, and the arena in full."""

import warnings

import numpy as np
from scipy import stats

import pmc_core as pmc
from pmc_core.lessons import run_lesson
from pmc_core.lessons.beyond.arena.experiment import TARGETS
from pmc_core.problems import benchmarks
from pmc_core.viz.board import cell_text
from tests.posteriors import skewed_modes


def smc_coverage():
    """How often log Z ± 1.96 errors holds the truth, in 200 runs of 2,000 particles."""
    cases = {
        "two skewed modes": (skewed_modes.TARGET, skewed_modes.START, skewed_modes.LOG_Z),
        "skewed, d = 10": (benchmarks.skewed(10).target, pmc.Gaussian(np.zeros(10), 9), 0),
        "Gamma(3), d = 8, from a start with lighter tails": (
            stats.gamma(np.full(8, 3)),
            pmc.Gaussian(np.full(8, 5), 16),
            0,
        ),
    }
    for label, (target, start, truth) in cases.items():
        with warnings.catch_warnings(action="ignore", category=pmc.PmcWarning):
            samples = [pmc.run_smc(target, start, n_particles=2000, seed=seed).sample for seed in range(200)]
        covered = [abs(each.log_evidence - truth) < 1.96 * each.log_evidence_error for each in samples]
        yield f"{label}: {np.mean(covered):.0%}"


def arena():
    """Every sampler on every target, with ten replicates of 16,000 evaluations."""
    for target, dimension in [*((name, 5) for name in TARGETS if name != "typed"), ("skewed", 30)]:
        report = run_lesson("arena/everyone", target=target, dimension=dimension, replicates=10)
        yield f"{target}{f', d = {dimension}' if target == 'skewed' else ''}: {report.verdict.text}"
        yield from (f"  {' | '.join(map(cell_text, row))}" for row in report.board.tables[0].cells)


BENCHMARKS = (smc_coverage, arena)
