"""The auxiliary particle filter (Cornebise et al., algorithm 3)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed, safe_log
from pmc_core.checks import as_choice, as_count, as_generator
from pmc_core.densities.counted import Counter
from pmc_core.densities.distribution import Distribution, as_distribution, as_source
from pmc_core.densities.target import as_names
from pmc_core.diagnostics.run import Curve, Run, RunWarning
from pmc_core.errors import PmcError
from pmc_core.filtering.advance import Particles, advance, experts_adapt
from pmc_core.filtering.checks import check_filter
from pmc_core.filtering.experts import Experts
from pmc_core.filtering.model import FilterStep, StateSpaceModel, as_record, require
from pmc_core.filtering.monitor import Monitor
from pmc_core.samplers.protocol import Algorithm, Records, Rng, announced, run_algorithm
from pmc_core.weights.sample import WeightedSample

PROPOSALS = ("bootstrap", "optimal", "experts")


@dataclass(frozen=True, eq=False)
class FilterState:
    """The particles after observation `index`. All the states of a run share one `monitor`."""

    particles: Particles
    index: int
    initial: Distribution
    monitor: Monitor


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FilterRun(Run):
    """The arrays have one row per observation, and `sample` is the last step's particles."""

    means: FloatArray
    stds: FloatArray
    log_increments: FloatArray
    log_likelihood_error: float

    _NOUN = "filter"

    @property
    def log_likelihood(self) -> float:
        return float(self.log_increments.sum())

    def _advice(self) -> str:
        return ""  # each warning has its own

    def _grounds(self) -> str:
        return (
            f"the least ESS is {self.ess.min():,.0f} of {len(self.sample):,}, and the log-likelihood is "
            f"{self.log_likelihood:.2f} ± {self.log_likelihood_error:.2g}"
        )

    def _curves(self) -> list[Curve]:
        columns = zip(self.sample.names, self.means.T, self.stds.T, strict=True)
        return [
            Curve(f"state-{j}", f"{name} ± 2 sd", mean, sds=sd)
            for j, (name, mean, sd) in enumerate(columns, 1)
        ]


@dataclass(frozen=True, eq=False)
class ParticleFilter(Algorithm[Counter, FilterState, FilterRun]):
    model: StateSpaceModel
    observations: FloatArray
    n: int
    proposal: str | Experts

    def start(self, counter: Counter, rng: Rng) -> FilterState:
        # glibc returns free memory to the system once there is twice the largest block that it has freed.
        # Freeing one as large as a step's arrays spares every step the page faults of getting them back.
        np.empty(min(8 * self.n, 4_000_000))
        adapts = isinstance(self.proposal, Experts) and experts_adapt(self.n)
        if adapts and not np.isnan(self.observations[0]).all():
            initial = as_distribution(self.model.initial, "For the experts, the model's initial")
        else:  # its density is never read
            initial = as_source(self.model.initial, "The model's initial")
        first = FilterStep(self.model, initial, np.empty((1, 0)), np.ones(1), self.observations[0])
        return FilterState(self._advance(first, 0, counter, rng), 0, initial, Monitor())

    def step(self, state: FilterState, counter: Counter, rng: Rng) -> FilterState:
        old, index = state.particles, state.index + 1
        step = FilterStep(self.model, state.initial, old.states, old.weights, self.observations[index])
        return FilterState(self._advance(step, index, counter, rng), index, state.initial, state.monitor)

    def is_done(self, state: FilterState, steps: int) -> bool:
        return steps + 1 == len(self.observations)

    def record(self, state: FilterState) -> dict[str, Any]:
        now, increment = state.monitor.measure(state.particles), float(state.particles.log_increment)
        return {"means": now.mean, "stds": now.std, "ess": now.ess, "log_increments": increment}

    def check(self, state: FilterState, records: Records, counter: Counter, rng: Rng) -> list[RunWarning]:
        names = as_names(None, state.particles.states.shape[1])
        return check_filter(state.monitor.steps, self.n, self.proposal == "bootstrap", names)

    def result(self, state: FilterState, /, **fields: Any) -> FilterRun:
        last = state.particles
        variance = state.monitor.genealogy.log_likelihood_variance(last.weights)
        sample = WeightedSample(last.states, safe_log(self.n * last.weights) + fields["log_increments"].sum())
        # The likelihood's estimate is unbiased, so its logarithm is too low by half of its variance.
        return FilterRun(sample, log_likelihood_error=float(np.sqrt(variance + variance**2 / 4)), **fields)

    def _advance(self, step: FilterStep, index: int, counter: Counter, rng: Rng) -> Particles:
        counter.count(0 if np.isnan(step.observation).all() else self.n)
        try:
            return advance(step, self.proposal, self.n, rng)
        except PmcError as error:
            raise PmcError(f"At step {index} (counting from 0): {error}") from error


def run_filter(
    model: StateSpaceModel,
    observations: ArrayLike,
    *,
    n_particles: int,
    proposal: str | Experts = "bootstrap",
    seed: Seed = None,
) -> FilterRun:
    """Run a particle filter, which tracks a hidden state through a series of observations.

    Parameters
    ----------
    model : StateSpaceModel
        How the state starts, moves and is observed.
    observations : array_like
        One number or one row for each step. The first is of the initial state, and NaN marks a missing one.
    n_particles : int
        The number of draws at each step, including those that adaptation spends.
    proposal : {"bootstrap", "optimal", "experts"} or Experts
        Whether new states come from the model's dynamics, its optimal kernel, or a fitted mixture of experts.
    seed : int or numpy.random.Generator, optional
        The source of random numbers.

    Returns
    -------
    Run
        It also has `means`, `stds` and `log_increments` by step, the `log_likelihood`, and
        `log_likelihood_error`, the estimated root mean square of its Monte Carlo error.

    Examples
    --------
    >>> model, observations = pmc.LinearGaussianModel(0.9, 1, 1, 1, 0, 1), [0.3, 1.1, np.nan, 0.7]
    >>> run = pmc.run_filter(model, observations, n_particles=5000, seed=1)
    >>> abs(run.log_likelihood - model.kalman(observations).log_likelihood) < 3 * run.log_likelihood_error
    True
    """
    require(model, "filtering", "initial", "propagate", "log_likelihood")
    if not isinstance(proposal, Experts) and as_choice(proposal, "proposal", PROPOSALS) == "experts":
        proposal = Experts()
    if isinstance(proposal, Experts):
        require(model, "the experts", "log_transition")
    elif proposal == "optimal":
        require(model, "the optimal proposal", "log_predictive", "optimal_draws")
    record, n = as_record(observations), as_count(n_particles, "n_particles", 2)
    algorithm = ParticleFilter(model, record, n, proposal)
    return announced(run_algorithm(algorithm, Counter(), as_generator(seed)))
