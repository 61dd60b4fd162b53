"""Tempered SMC (Del Moral, Doucet and Jasra 2006), one temperature at a time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.errors import PmcError
from pmc_core.samplers.smc.moves import Mover, Particles, Path
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.families import FamilySample
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import normalise

ESS_SHARE, MOST_TEMPERATURES = 0.7, 1000


@dataclass(frozen=True, eq=False)
class SmcState:
    """The weighted population at a temperature, and how it came from the one before.

    reach: the random walk's size. memory: see `Mover`. variance: that of log Z, had every move mixed fully.
    """

    temperature: float
    particles: Particles
    sample: FamilySample
    parents: IntArray
    reach: float
    evaluations: int
    moves: int = 0
    memory: float = 0.0
    variance: float = 0.0


def most_moves(dim: int) -> int:
    return 30 + 4 * dim


def next_temperature(log_ratio: FloatArray, temperature: float, ess_share: float) -> float:
    """The highest at which the ESS is still that share of the particles within the target's support."""
    from scipy.optimize import brentq

    normalise(log_ratio)
    ratios = log_ratio[log_ratio > -np.inf] - log_ratio.max()

    def surplus(log_step: float) -> float:
        weights = np.exp(math.exp(log_step) * ratios)
        return float(weights.sum() ** 2 / (weights @ weights) / len(ratios)) - ess_share

    if surplus(log_room := math.log1p(-temperature)) >= 0:
        return 1.0
    # No weight falls below the share's own size by this step, so its ESS is high enough.
    log_safe = math.log(-math.log(ess_share) / 2) - math.log(-ratios.min())
    return min(1.0, temperature + math.exp(brentq(surplus, log_safe, log_room, xtol=1e-3)))


def first_state(path: Path, n: int, rng: np.random.Generator) -> SmcState:
    particles, own = path.at(path.start.sample(n, rng)), np.arange(n)
    sample = FamilySample(particles.points, np.zeros(n), own, 0, 0, names=path.target.names)
    return SmcState(0.0, particles, sample, own, 2.38 / math.sqrt(path.target.dim), n)


def smc_step(
    path: Path, state: SmcState, ess_share: float, moves: range, rng: np.random.Generator
) -> SmcState:
    """Resample, move, and weigh by π_next / π_now where each particle then stands (their equation 31).

    `moves` is how many are allowed; past the least, they stop once the population has mixed.
    """
    old, n = state.sample, len(state.sample)
    families, resamplings = old.families, old.resamplings
    if state.temperature:
        # Only multinomial resampling has a known error estimate.
        parents = draw_indices(old.weights, n, "multinomial", rng)
        mover = Mover(path, state.particles.taken(parents), state.temperature, state.reach)
        while mover.count < moves.start or (mover.count < moves[-1] and not mover.has_mixed):
            mover.move(rng)
        state = replace(
            state, particles=mover.particles, reach=mover.reach, moves=mover.count, memory=mover.memory
        )
        state = replace(state, parents=parents, evaluations=state.evaluations + n * mover.count)
        families, resamplings = families[parents], resamplings + 1
    particles = state.particles
    temperature = next_temperature(particles.log_ratio, state.temperature, ess_share)
    if temperature == state.temperature:
        raise PmcError(f"The temperature is stuck at {temperature:.3g}: the log density is too steep.")
    increments = (temperature - state.temperature) * particles.log_ratio
    variance = state.variance + max(0, 1 / effective_size(normalise(increments)[0]) - 1 / n)
    sample = FamilySample(
        particles.points, old.log_evidence + increments, families, resamplings, variance, names=old.names
    )
    return replace(state, temperature=temperature, sample=sample, variance=variance)


def smc_states(
    path: Path, n: int, ess_share: float, moves: range, rng: np.random.Generator
) -> Iterator[SmcState]:
    """From the start's own draws to temperature 1."""
    yield (state := first_state(path, n, rng))
    for _ in range(MOST_TEMPERATURES):
        yield (state := smc_step(path, state, ess_share, moves, rng))
        if state.temperature == 1:
            return
    raise PmcError(
        f"After {MOST_TEMPERATURES:,} steps the temperature is only {state.temperature:.3g}. The density "
        "may be improper, or the start very far from it."
    )
