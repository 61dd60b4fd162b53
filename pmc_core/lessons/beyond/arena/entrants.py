"""Each sampler's one rule. It sees a target and a budget, in units in which the start is `start_of(d)`.

lesson.md states these rules.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.kernels import Independent, Kernel, RandomWalk
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.target import Target
from pmc_core.diagnostics.sample_checks import uneven
from pmc_core.fitting.fit import fit_quietly
from pmc_core.lessons.kit.doubts import LEAST_ESS
from pmc_core.lessons.kit.experiment import silent
from pmc_core.mcmc.adaptive import adaptive_chains, split_r_hat
from pmc_core.samplers.adaptive import Stage
from pmc_core.samplers.amis.sampler import amis_stages
from pmc_core.samplers.dm_pmc import dm_iterations
from pmc_core.samplers.mixture_pmc.sampler import mixture_stages
from pmc_core.samplers.pmc.sampler import iterate_pmc
from pmc_core.samplers.smc.missed_mass import probe_count
from pmc_core.samplers.smc.moves import Mover, Path
from pmc_core.samplers.smc.run import smc_record
from pmc_core.samplers.smc.sampler import ESS_SHARE, SmcState, first_state, smc_step
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample

DF, ITERATIONS, WALKS = 5, 10, (0.03, 0.1, 0.3, 1)
BELLS, PROPOSALS, CHAINS, MOVES, LARGEST_R_HAT = 8, 50, 8, 3, 1.05
Rng = np.random.Generator


class Entry(NamedTuple):
    """`warned` is by the sampler's own diagnostics. A chain has no `log_evidence`, so that is NaN."""

    sample: WeightedSample
    log_evidence: float
    warned: bool


def start_of(dim: int) -> StudentT:
    return StudentT(np.zeros(dim), 1, DF)


def _pooled(batches: Iterable[WeightedSample | Stage]) -> Entry:
    points, log_weights = zip(*((batch.points, batch.log_weights) for batch in batches), strict=True)
    sample = WeightedSample(np.vstack(points), np.concatenate(log_weights))
    return Entry(sample, sample.log_evidence, bool(uneven(sample, LEAST_ESS)))


def _later_half(batches: Iterable[WeightedSample | Stage]) -> Entry:
    return _pooled(islice(batches, ITERATIONS // 2, ITERATIONS))


def _plain(target: Target, budget: int, rng: Rng) -> Entry:
    points = (start := start_of(target.dim)).sample(budget, rng)
    return _pooled([WeightedSample(points, target.logpdf(points) - start.logpdf(points))])


def _pmc(weighting: str, target: Target, budget: int, rng: Rng) -> Entry:
    start = start_of(target.dim)
    kernels: list[Kernel] = [
        Independent(start),
        *(RandomWalk(start.with_parameters(start.mean, size**2)) for size in WALKS),
    ]
    n = budget // ITERATIONS
    states = iterate_pmc(
        target, kernels, start, n_particles=n, weighting=weighting, resampling="systematic", seed=rng
    )
    return _later_half(state.sample for state in states)


def _dm_pmc(target: Target, budget: int, rng: Rng) -> Entry:
    dim, n = target.dim, budget // ITERATIONS
    scale = np.full(dim, PROPOSALS ** (-1 / (dim + 4)) / 4)
    steps = dm_iterations(target, start_of(dim).sample(PROPOSALS, rng), n, scale, "local", rng)
    return _later_half(sample for sample, _ in steps)


def _mixture_pmc(target: Target, budget: int, rng: Rng) -> Entry:
    start = start_of(target.dim)
    bells = [start.with_parameters(centre / 2, 0.75) for centre in start.sample(BELLS, rng)]
    return _later_half(
        mixture_stages(target, Mixture(np.full(BELLS, 1 / BELLS), bells), budget // ITERATIONS, rng)
    )


def _amis(target: Target, budget: int, rng: Rng) -> Entry:
    *_, last = amis_stages(
        target, start_of(target.dim), [budget // ITERATIONS] * ITERATIONS, "original", 1, rng
    )
    return _pooled([last])


def _smc(target: Target, budget: int, rng: Rng) -> Entry:
    """Its cost is not known ahead. Short of budget it jumps to the target, and with some over it moves."""
    path, n = Path(target, start_of(target.dim)), budget // (12 + 2 * target.dim)
    states: list[SmcState] = [first_state(path, n, rng)]
    while (state := states[-1]).temperature < 1:
        left = budget - probe_count(n) - state.evaluations
        moves = min(MOVES, left // n)
        share = ESS_SHARE if left - moves * n >= n else 1e-9
        states.append(smc_step(path, state, share, range(min(1, moves), moves + 1), rng))
    run = smc_record(path, states, rng)
    if not (spare := (budget - run.n_evaluations) // n):
        return Entry(run.sample, run.sample.log_evidence, not run.trusted)
    survivors = state.particles.taken(draw_indices(run.sample.weights, n, "systematic", rng))
    mover, visited = Mover(path, survivors, 1, state.reach), []
    for _ in range(spare):
        mover.move(rng)
        visited.append(mover.particles.points)
    return Entry(
        WeightedSample(np.vstack(visited), np.zeros(n * spare)), run.sample.log_evidence, not run.trusted
    )


def _metropolis(target: Target, budget: int, rng: Rng) -> Entry:
    steps = budget // CHAINS
    states = adaptive_chains(target.logpdf, start_of(target.dim).sample(CHAINS, rng), steps, rng)[
        steps // 2 :
    ]
    points = states.reshape(-1, target.dim)
    return Entry(WeightedSample(points, np.zeros(len(points))), np.nan, split_r_hat(states) > LARGEST_R_HAT)


def _fit(target: Target, budget: int, rng: Rng) -> Entry:
    result = fit_quietly(target, budget, rng, silent)
    return Entry(result.sample, result.sample.log_evidence, not result.trusted)


ENTRANTS: dict[str, tuple[str, Callable[[Target, int, Rng], Entry]]] = {
    "plain": ("Plain IS", _plain),
    "d-kernel": ("D-kernel", partial(_pmc, "d-kernel")),
    "rao-blackwell": ("Rao-Blackwell", partial(_pmc, "rao-blackwell")),
    "dm-pmc": ("DM-PMC", _dm_pmc),
    "mixture-pmc": ("Mixture PMC", _mixture_pmc),
    "amis": ("AMIS", _amis),
    "smc": ("Tempered SMC", _smc),
    "adaptive-metropolis": ("Adaptive Metropolis", _metropolis),
    "fit": ("fit", _fit),
}
LABELS = {name: label for name, (label, _) in ENTRANTS.items()}
