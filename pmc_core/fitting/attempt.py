"""One attempt at a target: search, learn a proposal and audit it, and then draw from it as often as asked."""

import numpy as np

from pmc_core.arrays import FloatArray, safe_log
from pmc_core.diagnostics.run import RunWarning
from pmc_core.diagnostics.sample_checks import STRICT, check_sample
from pmc_core.fitting.audit import audit
from pmc_core.fitting.first import first_proposal
from pmc_core.fitting.learn import Learner
from pmc_core.fitting.pooling import batch_shares, check_last_batch
from pmc_core.modes import tuning
from pmc_core.modes.mode import important
from pmc_core.modes.search import Search
from pmc_core.modes.tuning import Strategy
from pmc_core.modes.unconstrained import UnconstrainedTarget
from pmc_core.weights.sample import WeightedSample


class Attempt:
    """A search, and the proposal learnt from it. `sample` and `warnings` are set by the first `draw`."""

    sample: WeightedSample
    warnings: list[RunWarning]

    def __init__(
        self, space: UnconstrainedTarget, budget: int, strategies: Strategy, rng: np.random.Generator
    ) -> None:
        self.space, self._rng, spent = space, rng, space.evaluations
        search_limit = spent + int(tuning.SEARCH_SHARE * budget)
        self.search = search = Search(space, search_limit, rng, strategies)
        search.run(spent + int(tuning.WAVES_SHARE * budget), tuning.SEARCH_WAVES)
        self._whitening, first, search_warnings = first_proposal(search, search_limit, rng)
        self._batch = int(tuning.LEARNING_SHARE * (spent + budget - space.evaluations) / tuning.ROUNDS)
        ridge_budget = int(tuning.RIDGE_SHARE * budget)
        self._learner = Learner(self._whitening, first, self._batch, ridge_budget, strategies)
        self._learner.run(rng)
        audit_budget = int(tuning.AUDIT_SHARE * budget) * (Strategy.AUDIT in strategies)
        self._audit = audit(search, self._whitening, self._learner.proposal, audit_budget, rng)
        self._early_warnings = [*search_warnings, *self._learner.warnings]
        self.least_draws = min(tuning.MIN_DRAWS, spent + budget - space.evaluations)
        self._last: FloatArray = np.empty((0, space.dim))
        self._log_densities: FloatArray = np.empty(0)

    def is_unimodal(self) -> bool:
        """Return whether the search was complete, and no valley separates the modes that it has found."""
        if self._early_warnings or self._audit.shortfalls:
            return False
        modes = important(self.search.modes)
        top = max(modes, key=lambda mode: mode.log_density)
        ways = np.linspace([top.point], [mode.point for mode in modes], tuning.POINTS_BETWEEN_MODES)
        return bool((np.diff(np.maximum(self.space.logpdf(ways), -1e200), axis=0) < tuning.VALLEY).all())

    @property
    def drawn(self) -> int:
        return len(self._last)

    def draw(self, count: int) -> None:
        """Draw more from the final proposal. Nothing is fitted to these draws."""
        whitening, learner = self._whitening, self._learner
        fresh = learner.proposal.stack.draw(count, self._rng).T
        self._last = last = np.vstack([self._last, fresh])
        self._log_densities = log_densities = np.append(self._log_densities, whitening.logpdf(fresh))
        last_weights = log_densities - learner.proposal.logpdf(last)
        points = whitening.to_target(np.vstack([learner.pool.points, last]))
        last_points = points[-len(last) :]
        shares = batch_shares(learner.used, last, last_points, log_densities, last_weights, self._rng)
        shares = shares * (Strategy.RECYCLING in self.search.strategies)
        factors = np.append(np.repeat(shares, self._batch), np.ones(len(last)))
        log_weights = np.append(learner.pool.own_weights(), last_weights) + safe_log(factors / factors.mean())
        self.sample = sample = WeightedSample(points, log_weights, names=self.space.target.names)
        self.warnings = [
            *self._early_warnings,
            *self._audit.check(sample),
            *check_sample(sample, self.space.target.bounds, STRICT),
            *check_last_batch(sample, last_weights),
        ]

    def notes(self) -> tuple[str, ...]:
        """Return the notes, or raise the density's own error if it was undefined near the mass."""
        space, sample = self.space, self.sample
        if not len(undefined := space.undefined):
            return tuple(self._learner.notes)
        with np.errstate(over="ignore", invalid="ignore"):
            parts, whitened = self._learner.mixture.stack.components, self._whitening.from_free(undefined)
            squares = np.min([part.squared_distances(whitened) for part in parts], axis=0)
        # A component may itself be astray, so the point must be near the sample too.
        is_close = np.abs(space.to_target(undefined)[0] - sample.mean()) <= tuning.FAR_AWAY * sample.std()
        space.refuse_undefined(undefined[(squares < tuning.FAR_AWAY**2) & is_close.all(axis=1)])
        far = f"The log density was NaN or +inf at {len(undefined):,} points far from its mass."
        return (*self._learner.notes, f"{far} They count as zero.")
