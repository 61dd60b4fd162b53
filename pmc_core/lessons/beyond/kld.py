"""Estimate the Kullback-Leibler divergence (KLD) of a proposal for one step of a filter."""

from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.filtering.adaptation import Proposal
from pmc_core.filtering.model import FilterStep
from pmc_core.problems.state_spaces import LinearMixture, RangeOnly, Tobit
from pmc_core.weights.resampling import draw_indices

ANCESTORS = 20_000
_MODELS: dict[str, tuple[Any, list[float]]] = {
    "range": (RangeOnly(), [1.0]),
    "linear": (LinearMixture(), [1.0, 0.0]),
    "tobit": (Tobit(), [0.0]),
}


class KldEstimator:
    """Estimates a proposal's KLD, split as in the paper's equation 3.8.

    It averages over (ancestor, state) pairs resampled from a large prior sample.
    """

    def __init__(self, model_name: str, rng: np.random.Generator, pairs: int = 3000) -> None:
        model, observation = _MODELS[model_name]
        self.step = step = FilterStep(
            model,
            model.initial,
            model.initial.sample(ANCESTORS, rng),
            np.full(ANCESTORS, 1 / ANCESTORS),
            np.array(observation),
        )
        self.log_predictive = model.log_predictive(step.ancestors, step.observation)
        self.prior = Proposal(step).draw(20 * pairs, rng)
        kept = draw_indices(softmax(self.prior.log_weights), pairs, "systematic", rng)
        self._pairs = self.prior.previous[kept], self.prior.states[kept]
        self._log_prior = step.log_prior(*self._pairs)
        self._log_optimal = (
            self._log_prior
            + self.prior.log_weights[kept]
            - model.log_predictive(self._pairs[0], step.observation)
        )
        self.optimal_kld = self.multiplier_term(Proposal(step))

    def kernel_term(self, proposal: Proposal) -> float:
        """Return the part of the KLD that is due to the proposal kernel."""
        return float(np.mean(self._log_optimal - proposal.logpdf(*self._pairs, self._log_prior)))

    def multiplier_term(self, proposal: Proposal) -> float:
        """Return the part of the KLD that is due to the choice of ancestors."""
        wanted, log_a = softmax(self.log_predictive), proposal.log_multipliers
        return float(wanted @ (np.log(ANCESTORS * wanted + 1e-300) - (0 if log_a is None else log_a)))

    def gains(self, proposal: Proposal) -> FloatArray:
        """Return a term for each pair, whose mean is the prior kernel's KLD minus this proposal's."""
        by_kernel = proposal.logpdf(*self._pairs, self._log_prior) - self._log_prior
        return by_kernel + (self.optimal_kld - self.multiplier_term(proposal))

    def kld(self, proposal: Proposal) -> float:
        return self.kernel_term(proposal) + self.multiplier_term(proposal)
