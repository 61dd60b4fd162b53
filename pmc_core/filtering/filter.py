"""The auxiliary particle filter (Cornebise et al., algorithm 3)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed, read_only, safe_log
from pmc_core.checks import as_choice, as_count, as_generator
from pmc_core.densities.distribution import as_distribution
from pmc_core.densities.elliptical import Gaussian
from pmc_core.errors import PmcError
from pmc_core.filtering.adaptation import Proposal, adapt
from pmc_core.filtering.experts import Experts
from pmc_core.filtering.linear import LinearGaussianModel
from pmc_core.filtering.model import FilterStep, StateSpaceModel, as_record, require
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample, normalise

PROPOSALS = ("bootstrap", "optimal", "experts")
PILOT_SHARE, BATCH_SHARE, BATCHES = 0.15, 0.06, 4
# Effective pilot draws that an expert needs, per coordinate of the state.
_DRAWS_PER_EXPERT = 6


@dataclass(frozen=True, eq=False)
class Particles:
    """The filter after one step. `log_increment` estimates log p(y_t | the observations before it)."""

    states: FloatArray
    weights: FloatArray
    log_increment: float


@dataclass(frozen=True, eq=False)
class FilterRun:
    """One row per step. `sample` is the last step's particles."""

    means: FloatArray
    stds: FloatArray
    ess: FloatArray
    log_increments: FloatArray
    sample: WeightedSample

    @property
    def log_likelihood(self) -> float:
        return float(self.log_increments.sum())

    def __repr__(self) -> str:
        return (
            f"FilterRun({len(self.ess):,} steps, log-likelihood {self.log_likelihood:.4f}, median ESS "
            f"{np.median(self.ess):,.0f} of {len(self.sample):,}, least {self.ess.min():,.0f})"
        )


def _by_experts(
    step: FilterStep, options: Experts, n: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """n draws in all. Those spent on adapting are kept, at a fixed discount so that no bias enters."""
    pilot, size = Proposal(step).draw(max(1, int(PILOT_SHARE * n)), rng), int(BATCH_SHARE * n)
    ess = effective_size(normalise(pilot.log_weights)[0]) if pilot.log_weights.max() > -np.inf else 0
    batches, proposal = [pilot], Proposal(step)
    if ess and size >= 5:
        count = int(np.clip(ess / (_DRAWS_PER_EXPERT * pilot.states.shape[1]), 1, options.n_experts))
        lessons = list(islice(adapt(step, replace(options, n_experts=count), pilot, size, rng), BATCHES + 1))
        batches, proposal = [draws for draws, _ in lessons], lessons[-1][1]
    batches.append(proposal.draw(n - sum(len(batch.states) for batch in batches), rng))
    sizes = np.array([len(batch.states) for batch in batches])
    # The pilot's share may not depend on the pilot, not even through the number of batches.
    discounts = np.append(0.2, np.linspace(0.6, 1, len(batches) - 1)) if size >= 5 else np.ones(2)
    discounts[1:] *= (n - discounts[0] * sizes[0]) / (discounts[1:] @ sizes[1:])
    log_weights = np.concatenate([batch.log_weights for batch in batches]) + np.repeat(
        np.log(discounts), sizes
    )
    return np.vstack([batch.states for batch in batches]), log_weights


def _by_optimal(step: FilterStep, n: int, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """With the optimal multipliers as well, so that every weight is the same."""
    weights, log_mean = normalise(
        safe_log(step.weights) + step.model.log_predictive(step.ancestors, step.observation)
    )
    previous = step.ancestors[draw_indices(weights, n, "systematic", rng)]
    return step.model.optimal_draws(previous, step.observation, rng), np.full(
        n, log_mean + np.log(len(weights))
    )


def _advance(step: FilterStep, proposal: str | Experts, n: int, rng: np.random.Generator) -> Particles:
    if np.isnan(step.observation).all():
        weights = np.full(n, 1 / n) if step.is_first else step.weights
        return Particles(
            step.prior_draws(np.empty((n, 0)) if step.is_first else step.ancestors, rng), weights, 0.0
        )
    if isinstance(proposal, Experts):
        states, log_weights = _by_experts(step, proposal, n, rng)
    elif proposal == "optimal" and not step.is_first:
        states, log_weights = _by_optimal(step, n, rng)
    elif proposal == "optimal" and isinstance(step.model, LinearGaussianModel):
        mean, cov, log_likelihood = step.model.conditioned(
            step.model.initial.mean[None], step.model.initial.cov, step.observation
        )
        states, log_weights = Gaussian(mean[0], cov).sample(n, rng), np.full(n, log_likelihood[0])
    else:
        draws = Proposal(step).draw(n, rng)
        states, log_weights = draws.states, draws.log_weights
    if log_weights.max() == -np.inf:
        raise PmcError(
            f"No particle can explain the observation {step.observation.tolist()}. Check it, mark it "
            "missing with NaN, or use more particles."
        )
    return Particles(states, *normalise(log_weights))


def filter_steps(
    model: StateSpaceModel, record: FloatArray, n: int, proposal: str | Experts, rng: np.random.Generator
) -> Iterator[Particles]:
    initial = as_distribution(model.initial, "The model's initial")
    particles = Particles(np.empty((1, 0)), np.ones(1), 0.0)
    for index, observation in enumerate(record):
        try:
            particles = _advance(
                FilterStep(model, initial, particles.states, particles.weights, observation), proposal, n, rng
            )
        except PmcError as error:
            raise PmcError(f"At step {index} (counting from 0): {error}") from error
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
    """
    require(model, "filtering", "initial", "propagate", "log_likelihood")
    if not isinstance(proposal, Experts) and as_choice(proposal, "proposal", PROPOSALS) == "experts":
        proposal = Experts()
    if isinstance(proposal, Experts):
        require(model, "the experts", "log_transition")
    elif proposal == "optimal":
        require(model, "the optimal proposal", "log_predictive", "optimal_draws")
    rows = []
    for last in filter_steps(
        model, as_record(observations), as_count(n_particles, "n_particles", 2), proposal, as_generator(seed)
    ):
        mean = last.weights @ last.states
        squares = np.subtract(last.states.T, mean[:, None], order="C")
        rows.append(
            (
                mean,
                np.sqrt(np.square(squares, out=squares) @ last.weights),
                effective_size(last.weights),
                last.log_increment,
            )
        )
    means, stds, ess, increments = (read_only(np.array(column)) for column in zip(*rows, strict=True))
    return FilterRun(
        means,
        stds,
        ess,
        increments,
        WeightedSample(last.states, safe_log(len(last.weights) * last.weights) + increments.sum()),
    )
