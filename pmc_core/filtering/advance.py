"""One step of the auxiliary particle filter (Cornebise et al., algorithm 3), by each proposal."""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, safe_log
from pmc_core.densities.elliptical import Gaussian
from pmc_core.errors import PmcError
from pmc_core.filtering.adaptation import Proposal, adapt
from pmc_core.filtering.experts import Experts
from pmc_core.filtering.linear import LinearGaussianModel
from pmc_core.filtering.model import Draws, FilterStep
from pmc_core.filtering.noise import require_noise
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import normalise

PILOT_SHARE, BATCH_SHARE, BATCHES = 0.15, 0.06, 4
_SMALLEST_BATCH = 5
# Effective pilot draws that an expert needs, per coordinate of the state.
_DRAWS_PER_EXPERT = 6


@dataclass(frozen=True, eq=False)
class Particles:
    """The filter after one step. `log_increment` estimates log p(y_t | the observations before it).

    `parents` are indices into the step before, and None at the first step.
    """

    states: FloatArray
    weights: FloatArray
    log_increment: float
    parents: IntArray | None = None


def experts_adapt(n: int) -> bool:
    """With fewer particles they are the bootstrap filter."""
    return int(BATCH_SHARE * n) >= _SMALLEST_BATCH


def advance(step: FilterStep, proposal: str | Experts, n: int, rng: np.random.Generator) -> Particles:
    if np.isnan(step.observation).all():
        if step.is_first:
            return Particles(step.prior_draws(np.empty((n, 0)), rng), np.full(n, 1 / n), 0.0)
        return Particles(step.prior_draws(step.ancestors, rng), step.weights, 0.0, np.arange(n))
    if isinstance(proposal, Experts):
        draws = _by_experts(step, proposal, n, rng)
    elif proposal == "optimal" and not step.is_first:
        draws = _by_optimal(step, n, rng)
    elif proposal == "optimal" and isinstance(step.model, LinearGaussianModel):
        draws = _by_conditioning(step.model, step.observation, n, rng)
    else:
        draws = Proposal(step).draw(n, rng)
    weights, log_increment = _normalised(step, draws.log_weights)
    return Particles(draws.states, weights, log_increment, None if step.is_first else draws.parents)


def _normalised(step: FilterStep, log_weights: FloatArray) -> tuple[FloatArray, float]:
    if log_weights.max() == -np.inf:
        raise PmcError(
            f"No particle can explain the observation {step.observation.tolist()}. Check it, mark it "
            "missing with NaN, or use more particles."
        )
    return normalise(log_weights)


def _by_experts(step: FilterStep, options: Experts, n: int, rng: np.random.Generator) -> Draws:
    """n draws in all. Those spent on adapting are kept, at a fixed discount so that no bias enters."""
    pilot = Proposal(step).draw(max(1, int(PILOT_SHARE * n)), rng)
    batches, proposal = [pilot], Proposal(step)
    if experts_adapt(n) and pilot.log_weights.max() > -np.inf:
        require_noise(step)
        ess = effective_size(normalise(pilot.log_weights)[0])
        count = int(np.clip(ess / (_DRAWS_PER_EXPERT * pilot.states.shape[1]), 1, options.n_experts))
        course = adapt(step, replace(options, n_experts=count), pilot, int(BATCH_SHARE * n), rng)
        try:
            lessons = list(islice(course, BATCHES + 1))
        except np.linalg.LinAlgError as error:
            raise PmcError(
                "The experts' covariance became singular: some direction of the state has almost no noise. "
                'Use proposal="bootstrap".'
            ) from error
        batches, proposal = [draws for draws, _ in lessons], lessons[-1][1]
    batches.append(proposal.draw(n - sum(len(batch.states) for batch in batches), rng))
    sizes = np.array([len(batch.states) for batch in batches])
    # The pilot's share may not depend on the pilot, not even through the number of batches.
    discounts = np.append(0.2, np.linspace(0.6, 1, len(batches) - 1)) if experts_adapt(n) else np.ones(2)
    discounts[1:] *= (n - discounts[0] * sizes[0]) / (discounts[1:] @ sizes[1:])
    return Draws(
        np.concatenate([batch.parents for batch in batches]),
        np.vstack([batch.previous for batch in batches]),
        np.vstack([batch.states for batch in batches]),
        np.concatenate([batch.log_weights for batch in batches]) + np.repeat(np.log(discounts), sizes),
    )


def _by_optimal(step: FilterStep, n: int, rng: np.random.Generator) -> Draws:
    """With the optimal multipliers as well, so that every weight is the same."""
    weights, log_mean = _normalised(step, safe_log(step.weights) + step.log_predictive())
    parents = draw_indices(weights, n, "systematic", rng)
    previous = step.ancestors[parents]
    log_weights = np.full(n, log_mean + np.log(len(weights)))
    return Draws(parents, previous, step.optimal_draws(previous, rng), log_weights)


def _by_conditioning(
    model: LinearGaussianModel, observation: FloatArray, n: int, rng: np.random.Generator
) -> Draws:
    """The first state given the first observation, exactly."""
    mean, cov, log_likelihood = model.conditioned(
        model.initial.mean[None].copy(), model.initial.cov.copy(), observation.copy()
    )
    states = Gaussian(mean[0], cov).sample(n, rng)
    return Draws(np.zeros(n, np.intp), np.empty((n, 0)), states, np.full(n, log_likelihood[0]))
