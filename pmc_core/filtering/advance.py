"""One step of the auxiliary particle filter (Cornebise et al., algorithm 3), by each proposal."""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from pmc_core.arrays import FloatArray, safe_log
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

PriorCloud = tuple[FloatArray, FloatArray]


@dataclass(frozen=True, eq=False)
class Particles:
    """The filter after one step. `log_increment` estimates log p(y_t | the observations before it).

    `prior_cloud` has points that were drawn without the observation, and the log-likelihood of each.
    """

    draws: Draws
    weights: FloatArray
    log_increment: float
    prior_cloud: PriorCloud | None = None

    @property
    def states(self) -> FloatArray:
        return self.draws.states


def experts_adapt(n: int) -> bool:
    """Return whether n particles are enough for the experts. With fewer they are the bootstrap filter."""
    return int(BATCH_SHARE * n) >= _SMALLEST_BATCH


def advance(step: FilterStep, proposal: str | Experts, n: int, rng: np.random.Generator) -> Particles:
    if np.isnan(step.observation).all():
        return _predicted(step, n, rng)
    prior_cloud: PriorCloud | None
    if isinstance(proposal, Experts):
        draws, prior_cloud = _by_experts(step, proposal, n, rng)
    elif proposal == "optimal" and not step.is_first:
        draws, prior_cloud = _by_optimal(step, n, rng)
    elif proposal == "optimal" and isinstance(step.model, LinearGaussianModel):
        draws, prior_cloud = _by_conditioning(step.model, step.observation, n, rng), None
    else:
        draws = Proposal(step).draw(n, rng)
        prior_cloud = draws.states, draws.log_weights
    return Particles(draws, *_normalised(step, draws.log_weights), prior_cloud)


def _predicted(step: FilterStep, n: int, rng: np.random.Generator) -> Particles:
    """Move each particle and keep its weight, as there is no observation."""
    previous, weights = step.ancestors, step.weights
    if step.is_first:
        previous, weights = np.empty((n, 0)), np.full(n, 1 / n)
    draws = Draws(np.arange(n), previous, step.prior_draws(previous, rng), safe_log(n * weights))
    return Particles(draws, weights, 0.0)


def _normalised(step: FilterStep, log_weights: FloatArray) -> tuple[FloatArray, float]:
    if log_weights.max() == -np.inf:
        raise PmcError(
            f"No particle can explain the observation {step.observation.tolist()}. Check it, mark it "
            "missing with NaN, or use more particles."
        )
    return normalise(log_weights)


def _by_experts(
    step: FilterStep, options: Experts, n: int, rng: np.random.Generator
) -> tuple[Draws, PriorCloud]:
    """Make n draws in all. Those spent on adapting are kept, at a fixed discount so that no bias enters."""
    pilot = Proposal(step).draw(max(1, int(PILOT_SHARE * n)), rng)
    batches, proposal = [pilot], Proposal(step)
    if experts_adapt(n) and pilot.log_weights.max() > -np.inf:
        require_noise(step)
        ess = effective_size(normalise(pilot.log_weights)[0])
        count = int(np.clip(ess / (_DRAWS_PER_EXPERT * pilot.states.shape[1]), 1, options.n_experts))
        adapting = adapt(step, replace(options, n_experts=count), pilot, int(BATCH_SHARE * n), rng)
        try:
            rounds = list(islice(adapting, BATCHES + 1))
        except np.linalg.LinAlgError as error:
            raise PmcError(
                "The experts' covariance became singular: some direction of the state has almost no noise. "
                'Use proposal="bootstrap".'
            ) from error
        batches, proposal = [draws for draws, _ in rounds], rounds[-1][1]
    batches.append(proposal.draw(n - sum(len(batch.states) for batch in batches), rng))
    sizes = np.array([len(batch.states) for batch in batches])
    # The pilot's share may not depend on the pilot, not even through the number of batches.
    discounts = np.append(0.2, np.linspace(0.6, 1, len(batches) - 1)) if experts_adapt(n) else np.ones(2)
    discounts[1:] *= (n - discounts[0] * sizes[0]) / (discounts[1:] @ sizes[1:])
    pooled = Draws(
        np.concatenate([batch.parents for batch in batches]),
        np.vstack([batch.previous for batch in batches]),
        np.vstack([batch.states for batch in batches]),
        np.concatenate([batch.log_weights for batch in batches]) + np.repeat(np.log(discounts), sizes),
    )
    return pooled, (pilot.states, pilot.log_weights)


def _by_optimal(step: FilterStep, n: int, rng: np.random.Generator) -> tuple[Draws, PriorCloud]:
    """Draw with the optimal kernel and the optimal multipliers, so that every weight is the same."""
    log_predictive = step.log_predictive()
    weights, log_mean = _normalised(step, safe_log(step.weights) + log_predictive)
    parents = draw_indices(weights, n, "systematic", rng)
    previous = step.ancestors[parents]
    log_weights = np.full(n, log_mean + np.log(len(weights)))
    draws = Draws(parents, previous, step.optimal_draws(previous, rng), log_weights)
    return draws, (step.ancestors, log_predictive)


def _by_conditioning(
    model: LinearGaussianModel, observation: FloatArray, n: int, rng: np.random.Generator
) -> Draws:
    """Draw the first state given the first observation, exactly."""
    mean, cov, log_likelihood = model.conditioned(
        model.initial.mean[None].copy(), model.initial.cov.copy(), observation.copy()
    )
    states = Gaussian(mean[0], cov).sample(n, rng)
    return Draws(np.zeros(n, np.intp), np.empty((n, 0)), states, np.full(n, log_likelihood[0]))
