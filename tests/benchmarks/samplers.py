"""The samplers against their budgets, and against themselves at ten times the size."""

import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import pmc_core as pmc
from pmc_core.filtering.adaptation import Proposal, adapt
from pmc_core.lessons.basics.jump_setup import TARGET
from pmc_core.lessons.beyond.amis_setup import AmisSettings
from pmc_core.lessons.beyond.kld import KldEstimator
from pmc_core.lessons.pmc.setup import PmcSettings
from pmc_core.problems.boxed import boxed
from pmc_core.problems.records import NILE_MODEL, nile_flows
from tests.benchmarks.measure import against_budget, peak_megabytes, seconds

CAUCHY, BANANA, BOX_START = pmc.StudentT(0, 100, 1), boxed("banana-2").target, AmisSettings().start(None)


def by_pmc(target, n, iterations, **options):
    setup = PmcSettings(target=target).setup()
    return pmc.run_pmc(
        setup.problem.target,
        setup.kernels,
        setup.problem.initial,
        n_particles=n,
        n_iterations=iterations,
        seed=0,
        **options,
    )


def budgets():
    """Sizes that have a stated budget of time or memory."""
    yield against_budget(
        "PMC, N = 50,000, T = 500", peak_megabytes(lambda: by_pmc("douc-2", 50_000, 500)), 500, "MB"
    )
    yield against_budget(
        "double Rao-Blackwell, N = 20,000",
        peak_megabytes(lambda: by_pmc("normal", 20_000, 1, weighting="double-rao-blackwell")),
        1000,
        "MB",
    )
    for variant in ("original", "modified"):
        yield against_budget(
            f"{variant} AMIS, T = 45",
            seconds(
                partial(pmc.run_amis, BANANA, BOX_START, sizes=range(100, 4600, 100), variant=variant, seed=0)
            ),
            1,
            "s",
        )
    yield against_budget(
        "100,000 jump paths to t = 10",
        seconds(lambda: pmc.jump_states(TARGET, CAUCHY, [1, 3, 10], n_paths=100_000, seed=0)),
        1,
        "s",
    )
    rng = np.random.default_rng(0)
    step = KldEstimator("range", rng).step
    lessons = adapt(step, pmc.Experts(multipliers=False), Proposal(step).draw(1000, rng), 200, rng)
    yield against_budget(
        "one iteration of eight experts on 200 draws", 1000 * seconds(lambda: next(lessons), 100), 1, "ms"
    )


def scaling():
    """Time and memory at ten times the size."""
    mixture, flows = pmc.Mixture([0.5, 0.5], [pmc.Gaussian([x, 0], 100) for x in (-5, 5)]), nile_flows()[:20]
    samplers = {
        "PMC, N = 20,000": lambda k: by_pmc("two-modes", 20_000 * k, 5),
        "AMIS, ten stages of 10,000": lambda k: pmc.run_amis(
            BANANA, BOX_START, sizes=[10_000 * k] * 10, seed=0
        ),
        "mixture PMC, N = 100,000": lambda k: pmc.run_mixture_pmc(
            BANANA, mixture, n_particles=100_000 * k, n_iterations=5, seed=0
        ),
        "fit, 100,000 evaluations": lambda k: pmc.fit(TARGET, n_evaluations=100_000 * k, seed=0),
        "jump paths, 50,000": lambda k: pmc.jump_states(TARGET, CAUCHY, [10], n_paths=50_000 * k, seed=0),
        "bootstrap filter, N = 50,000": lambda k: pmc.run_filter(
            NILE_MODEL, flows, n_particles=50_000 * k, seed=0
        ),
        "experts filter, N = 10,000": lambda k: pmc.run_filter(
            NILE_MODEL, flows[:5], n_particles=10_000 * k, proposal="experts", seed=0
        ),
        "experts filter, 20 steps": lambda k: pmc.run_filter(
            NILE_MODEL, np.tile(flows, k), n_particles=1000, proposal="experts", seed=0
        ),
    }
    for label, work in samplers.items():
        (quick, small), (slow, large) = (
            (seconds(partial(work, k), 2), peak_megabytes(partial(work, k))) for k in (1, 10)
        )
        yield f"{label}: time {slow / quick:.1f}×, memory {large / small:.1f}×"


def costly(point):
    end = time.process_time() + 0.005
    while time.process_time() < end:
        pass
    return -(point[0] ** 2) / 2


def executor():
    """A density that takes 5 ms of processor time, on two worker processes."""
    with ProcessPoolExecutor(2) as pool:
        serial, parallel = (
            seconds(
                partial(
                    pmc.run_amis,
                    pmc.Target(costly, 1, vectorized=False, executor=workers),
                    CAUCHY,
                    sizes=[200, 200],
                    seed=0,
                ),
                2,
            )
            for workers in (None, pool)
        )
    yield f"{serial / parallel:.2f}× a serial run (the goal is 1.7×)"


BENCHMARKS = (budgets, scaling, executor)
