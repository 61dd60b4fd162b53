"""One step's proposal, learnt batch by batch."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from pmc_core.arrays import FloatArray, safe_log
from pmc_core.filtering.experts import ExpertKernel, Experts, Features
from pmc_core.filtering.model import Draws, FilterStep
from pmc_core.filtering.multipliers import Multipliers, quadratics
from pmc_core.filtering.online_em import first_learner
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import normalise


@dataclass(frozen=True, eq=False)
class Proposal:
    """Choose an ancestor by ω a, then a state by `kernel`. With neither, it is the bootstrap filter's."""

    step: FilterStep
    kernel: ExpertKernel | None = None
    log_multipliers: FloatArray | None = None
    defensive: float = 0.0

    def logpdf(self, previous: FloatArray, states: FloatArray, log_prior: FloatArray) -> FloatArray:
        if self.kernel is None:
            return log_prior
        values: FloatArray = np.logaddexp(
            np.log1p(-self.defensive) + self.kernel.logpdf(previous, states),
            safe_log(self.defensive) + log_prior,
        )
        return values

    def draw(self, n: int, rng: np.random.Generator) -> Draws:
        """Return n draws, with the weights q g / (a r)."""
        step, log_a = self.step, self.log_multipliers
        chances = step.weights if log_a is None else step.weights * np.exp(log_a)
        chosen = draw_indices(chances, n, "systematic", rng)
        previous = step.ancestors.T.take(chosen, axis=1).T
        if self.kernel is None:
            states = step.prior_draws(previous, rng)
            return Draws(chosen, previous, states, step.log_likelihood(states))
        states, plain = self.kernel.draws(previous, rng), rng.random(n) < self.defensive
        if plain.any():
            states[plain] = step.prior_draws(previous[plain], rng)
        log_weights = step.log_prior(previous, states)
        # The likelihood is only asked about states that the model can reach.
        if (possible := log_weights > -np.inf).any():
            log_proposal = self.logpdf(previous, states, log_weights)[possible]
            log_weights[possible] += step.log_likelihood(states[possible]) - log_proposal
        return Draws(chosen, previous, states, log_weights if log_a is None else log_weights - log_a[chosen])


def adapt(
    step: FilterStep, options: Experts, pilot: Draws, batch: int, rng: np.random.Generator
) -> Iterator[tuple[Draws, Proposal]]:
    """Yield each batch, with the proposal fitted to it. The first is `pilot`, drawn from the prior kernel."""
    centre = step.weights @ step.ancestors
    spread = np.sqrt(step.weights @ (step.ancestors - centre) ** 2)
    features = Features(centre, np.where(spread > 1e-12 * np.abs(centre), spread, np.inf))
    draws, (weights, log_level), size = pilot, normalise(pilot.log_weights), 1.0
    learner, multipliers = first_learner(options, features, pilot, weights, rng), None
    if options.multipliers and not step.is_first:
        terms = quadratics(features(step.ancestors))
        multipliers = Multipliers(terms, safe_log(step.weights), np.zeros(len(terms)))
    for number in count(2):
        if multipliers is not None and weights.any():
            newton_steps = 10 if draws is pilot else 1
            multipliers = multipliers.updated(features(draws.previous), weights, size, newton_steps)
        log_multipliers = None if multipliers is None else multipliers.logs()
        proposal = Proposal(step, learner.kernel, log_multipliers, options.defensive)
        yield draws, proposal
        draws, weights = proposal.draw(batch, rng), np.zeros(batch)
        size = options.step_size * number**-options.step_decay
        if draws.log_weights.max() > -np.inf:
            log_mean = normalise(draws.log_weights)[1]
            log_level = np.logaddexp(safe_log(1 - size) + log_level, np.log(size) + log_mean)
            weights = np.exp(draws.log_weights - log_level) / batch
            learner = learner.updated(draws, weights, size)
