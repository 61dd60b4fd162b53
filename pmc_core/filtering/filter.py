"""The auxiliary particle filter (Cornebise et al., algorithm 3)."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed, read_only, safe_log
from pmc_core.checks import as_choice, as_count, as_generator
from pmc_core.densities.distribution import as_distribution, as_source
from pmc_core.errors import PmcError, PmcWarning
from pmc_core.filtering.advance import Particles, advance, experts_adapt
from pmc_core.filtering.checks import doubts
from pmc_core.filtering.experts import Experts
from pmc_core.filtering.model import FilterStep, StateSpaceModel, as_record, require
from pmc_core.filtering.monitor import Monitor
from pmc_core.weights.sample import WeightedSample

PROPOSALS = ("bootstrap", "optimal", "experts")


@dataclass(frozen=True, eq=False)
class FilterRun:
    """One row per step. `sample` is the last step's particles. `warnings` gives each reason for doubt."""

    means: FloatArray
    stds: FloatArray
    ess: FloatArray
    log_increments: FloatArray
    sample: WeightedSample
    warnings: tuple[str, ...] = ()

    @property
    def trusted(self) -> bool:
        return not self.warnings

    @property
    def verdict(self) -> str:
        if self.warnings:
            return f"Do not trust this filter. {' '.join(self.warnings)}"
        return f"No sign of trouble: the least ESS is {self.ess.min():,.0f} of {len(self.sample):,}."

    @property
    def log_likelihood(self) -> float:
        return float(self.log_increments.sum())

    def __repr__(self) -> str:
        return (
            f"FilterRun({len(self.ess):,} steps, log-likelihood {self.log_likelihood:.4f}, median ESS "
            f"{np.median(self.ess):,.0f} of {len(self.sample):,}, least {self.ess.min():,.0f})\n"
            f"{self.verdict}"
        )


def filter_steps(
    model: StateSpaceModel, record: FloatArray, n: int, proposal: str | Experts, rng: np.random.Generator
) -> Iterator[Particles]:
    if isinstance(proposal, Experts) and experts_adapt(n) and not np.isnan(record[0]).all():
        initial = as_distribution(model.initial, "For the experts, the model's initial")
    else:  # its density is never read
        initial = as_source(model.initial, "The model's initial")
    ancestors: FloatArray = np.empty((1, 0))
    weights: FloatArray = np.ones(1)
    for index, observation in enumerate(record):
        try:
            particles = advance(FilterStep(model, initial, ancestors, weights, observation), proposal, n, rng)
        except PmcError as error:
            raise PmcError(f"At step {index} (counting from 0): {error}") from error
        ancestors, weights = particles.states, particles.weights
        yield particles


def run_filter(
    model: StateSpaceModel,
    observations: ArrayLike,
    *,
    n_particles: int,
    proposal: str | Experts = "bootstrap",
    seed: Seed = None,
) -> FilterRun:
    """Track a hidden state. The first observation is of the initial state, and NaN marks a missing one.

    n_particles: the draws of one step, those spent on adapting included.
    proposal: "bootstrap", "optimal", "experts", or an Experts with options of your own.
    A run that should not be trusted warns.
    """
    require(model, "filtering", "initial", "propagate", "log_likelihood")
    if not isinstance(proposal, Experts) and as_choice(proposal, "proposal", PROPOSALS) == "experts":
        proposal = Experts()
    if isinstance(proposal, Experts):
        require(model, "the experts", "log_transition")
    elif proposal == "optimal":
        require(model, "the optimal proposal", "log_predictive", "optimal_draws")
    record, n, monitor = as_record(observations), as_count(n_particles, "n_particles", 2), Monitor()
    for last in filter_steps(model, record, n, proposal, as_generator(seed)):
        monitor.measure(last)
    rows = [(step.mean, step.std, step.ess, step.log_increment) for step in monitor.steps]
    means, stds, ess, increments = (read_only(np.array(column)) for column in zip(*rows, strict=True))
    sample = WeightedSample(last.states, safe_log(n * last.weights) + increments.sum())
    found = doubts(monitor.steps, n, "experts" if isinstance(proposal, Experts) else proposal, sample.names)
    run = FilterRun(means, stds, ess, increments, sample, tuple(found))
    if not run.trusted:
        warnings.warn(run.verdict, PmcWarning, stacklevel=2)
    return run
