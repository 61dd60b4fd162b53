"""Tempered SMC (Del Moral, Doucet and Jasra 2006), one temperature at a time."""

import math
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, Seed
from pmc_core.checks import MAX_STEPS, as_count, as_generator, as_positive, as_sample_size
from pmc_core.densities.circular import check_circular_support
from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.distribution import Distribution, DistributionLike, as_initial
from pmc_core.densities.target import TargetLike, as_target
from pmc_core.diagnostics.run import Curve, Run, RunWarning
from pmc_core.diagnostics.sample_checks import DEFAULT, check_errors
from pmc_core.errors import PmcError
from pmc_core.samplers.protocol import Records, Rng, Sampler, announced
from pmc_core.samplers.smc.checks import check_missed_modes, check_population, check_unreached_mass
from pmc_core.samplers.smc.moves import Mover, Particles, Path
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.families import FamilySample
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import normalise

ESS_SHARE, MAX_TEMPERATURES, MIN_PARTICLES = 0.7, 1000, 10
# The error of log Z adds up over the temperatures, so its limit is looser than for one weighting.
_LIMITS = replace(DEFAULT, evidence_error=0.15)


@dataclass(frozen=True, eq=False)
class SmcState:
    """The weighted population at a temperature, and how it came from the one before.

    `step_size` and `autocorrelation` are the `Mover`'s. `variance` is that of log Z if all moves mix fully.
    """

    temperature: float
    particles: Particles
    sample: FamilySample
    parents: IntArray
    step_size: float
    evaluations: int
    autocorrelation: float = 0.0
    variance: float = 0.0


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SmcRun(Run):
    """The arrays have an entry for each temperature, from 0 to 1."""

    temperatures: FloatArray
    log_evidences: FloatArray

    def _grounds(self) -> str:
        error, families = self.sample.log_evidence_error, cast(FamilySample, self.sample).effective_families
        log_evidence = f"{self.sample.log_evidence:.2f} ± {error:.2g}"
        return f"the particles descend from {families:,.0f} equal families, and log Z is {log_evidence}"

    def _curves(self) -> list[Curve]:
        return [
            Curve("temperature", "Temperature", self.temperatures),
            Curve("evidence", "Log evidence", self.log_evidences),
        ]


def next_temperature(log_ratio: FloatArray, temperature: float, ess_share: float) -> float:
    """Return the highest temperature whose ESS is this share of the particles in the target's support."""
    from scipy.optimize import brentq

    normalise(log_ratio)
    ratios = log_ratio[log_ratio > -np.inf] - log_ratio.max()

    def surplus(log_step: float) -> float:
        weights = np.exp(math.exp(log_step) * ratios)
        return float(weights.sum() ** 2 / (weights @ weights) / len(ratios)) - ess_share

    if surplus(log_room := math.log1p(-temperature)) >= 0:
        return 1.0
    # At this step no weight is below the square root of `ess_share`, so the ESS is high enough.
    log_safe = math.log(-math.log(ess_share) / 2) - math.log(-ratios.min())
    return min(1.0, temperature + math.exp(brentq(surplus, log_safe, log_room, xtol=1e-3)))


@dataclass(frozen=True, eq=False)
class Smc(Sampler[SmcState, SmcRun]):
    """With no `n_moves`, the moves go on until the population has mixed, up to 30 + 4d."""

    initial: Distribution
    n: int
    ess_share: float = ESS_SHARE
    n_moves: int | None = None

    def start(self, target: CountedTarget, rng: Rng) -> SmcState:
        check_circular_support(target, [self.initial])
        particles, own = Path(target, self.initial).at(self.initial.sample(self.n, rng)), np.arange(self.n)
        sample = FamilySample(particles.points, np.zeros(self.n), own, 0, 0, names=target.names)
        return SmcState(0.0, particles, sample, own, 2.38 / math.sqrt(target.dim), target.evaluations)

    def step(self, state: SmcState, target: CountedTarget, rng: Rng) -> SmcState:
        """Resample, move, and weigh by π_next / π_now where each particle then stands (their equation 31)."""
        old, (least, most, ess_share) = state.sample, self._plan(target)
        families, resamplings = old.families, old.resamplings
        if state.temperature:
            # Only multinomial resampling has a known error estimate.
            parents = draw_indices(old.weights, self.n, "multinomial", rng)
            path = Path(target, self.initial)
            mover = Mover(path, state.particles.taken(parents), state.temperature, state.step_size)
            while mover.count < least or (mover.count < most and not mover.has_mixed):
                mover.move(rng)
            state = replace(state, particles=mover.particles, parents=parents, evaluations=target.evaluations)
            state = replace(state, step_size=mover.step_size, autocorrelation=mover.autocorrelation)
            families, resamplings = families[parents], resamplings + 1
        particles = state.particles
        temperature = next_temperature(particles.log_ratio, state.temperature, ess_share)
        if temperature == state.temperature:
            raise PmcError(f"The temperature is stuck at {temperature:.3g}: the log density is too steep.")
        increments = (temperature - state.temperature) * particles.log_ratio
        variance = state.variance + max(0, 1 / effective_size(normalise(increments)[0]) - 1 / self.n)
        sample = FamilySample(
            particles.points, old.log_evidence + increments, families, resamplings, variance, names=old.names
        )
        return replace(state, temperature=temperature, sample=sample, variance=variance)

    def is_done(self, state: SmcState, steps: int) -> bool:
        if steps == MAX_TEMPERATURES and state.temperature < 1:
            raise PmcError(
                f"After {MAX_TEMPERATURES:,} steps the temperature is only {state.temperature:.3g}. The "
                "density may be improper, or the start very far from it."
            )
        return state.temperature == 1

    def record(self, state: SmcState) -> dict[str, Any]:
        return super().record(state) | {
            "temperatures": state.temperature,
            "log_evidences": state.sample.log_evidence,
            "autocorrelations": state.autocorrelation,
        }

    def check(self, state: SmcState, records: Records, target: CountedTarget, rng: Rng) -> list[RunWarning]:
        sample = state.sample
        # The checks that cost evaluations are not needed once the run is known to have failed.
        return (
            check_population(sample, target.bounds, records["temperatures"], records["autocorrelations"])
            or check_unreached_mass(sample, state.particles.log_ratio, self.initial, target, rng)
            or check_errors(sample, _LIMITS)
            or check_missed_modes(sample, records["history"][0].cloud, target, rng)
        )

    def result(self, state: SmcState, /, **fields: Any) -> SmcRun:
        del fields["autocorrelations"]
        return SmcRun(state.sample, **fields)

    def _plan(self, target: CountedTarget) -> tuple[int, int, float]:
        """Return the least and the most moves for the next step, and the share of the ESS that it keeps."""
        least, most = (1, 30 + 4 * target.dim) if self.n_moves is None else (self.n_moves, self.n_moves)
        return least, most, self.ess_share


def run_smc(
    target: TargetLike,
    initial: DistributionLike,
    *,
    n_particles: int,
    ess_share: float = ESS_SHARE,
    n_moves: int | None = None,
    seed: Seed = None,
) -> SmcRun:
    """Run tempered SMC, which carries particles through initial^(1 − β) · target^β as β goes from 0 to 1.

    Parameters
    ----------
    target : Target or distribution
        The whole density to sample, prior included.
    initial : distribution
        The distribution of the particles at β = 0. It should be wider than the target.
    n_particles : int
        The size of the population.
    ess_share : float
        The share of the effective sample size that each rise of β leaves.
    n_moves : int, optional
        The number of Metropolis moves at each temperature. By default they go on until the particles mix.
    seed : int or numpy.random.Generator, optional
        The source of random numbers.

    Returns
    -------
    Run
        It also has the `temperatures`, and the `log_evidences` at each. The errors of its `sample` allow for
        the particles' common descent.

    Examples
    --------
    >>> run = pmc.run_smc(pmc.Gaussian([3, 3], 0.1), pmc.Gaussian([0, 0], 25), n_particles=2000, seed=1)
    >>> print(run.sample.mean().round(1), run.temperatures[-1], run.trusted)
    [3. 3.] 1.0 True
    """
    density = as_target(target)
    start = as_initial(initial, density.dim)
    n = as_sample_size(n_particles, "n_particles", density.dim, MIN_PARTICLES)
    if as_positive(ess_share, "ess_share") > 0.99:
        raise PmcError(f"ess_share must be at most 0.99, not {ess_share!r}.")
    moves = None if n_moves is None else as_count(n_moves, "n_moves", 0, MAX_STEPS)
    return announced(Smc(start, n, ess_share, moves).run(density, as_generator(seed)))
