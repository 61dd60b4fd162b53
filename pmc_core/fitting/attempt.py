"""One go at a target: search, learn a proposal and audit it, and then draw from it as often as asked."""

import numpy as np

from pmc_core.arrays import FloatArray, safe_log
from pmc_core.diagnostics import sample_checks as trust
from pmc_core.fitting.audit import audit
from pmc_core.fitting.first import first_proposal
from pmc_core.fitting.learn import ROUNDS, Learner
from pmc_core.fitting.pooling import batch_shares
from pmc_core.modes.mode import important
from pmc_core.modes.search import Search
from pmc_core.modes.unconstrained import FreeSpace
from pmc_core.weights.sample import WeightedSample

# The most that each part may take of the budget. The search's share includes its climbing.
_SEARCH_SHARE, _CLIMBING_SHARE, _RIDGE_SHARE, _AUDIT_SHARE = 0.32, 0.28, 0.14, 0.07
# Of what the search leaves.
_LEARNING_SHARE = 0.45
_WAVES = 8
_LEAST_DRAWS = 4000
# A rise of the log density by this much, on the way down from the top, is another hill.
_DIP = 0.3
# A density may be undefined this many sds from every component; nearer, it is an error.
_FAR_AWAY = 12


class Attempt:
    """`sample` and `doubts` come with the first `draw`."""

    sample: WeightedSample
    doubts: tuple[str, ...]

    def __init__(self, space: FreeSpace, budget: int, rng: np.random.Generator) -> None:
        self.space, self._rng, spent = space, rng, space.evaluations
        search_limit = spent + int(_SEARCH_SHARE * budget)
        self._search = search = Search(space, search_limit, rng)
        search.run(spent + int(_CLIMBING_SHARE * budget), _WAVES)
        self._frame, first, search_doubts = first_proposal(search, search_limit, rng)
        self._batch = int(_LEARNING_SHARE * (spent + budget - space.evaluations) / ROUNDS)
        self._learner = learner = Learner(self._frame, first, self._batch, int(_RIDGE_SHARE * budget))
        learner.run(rng)
        self._audit = audit(search, self._frame, learner.proposal, int(_AUDIT_SHARE * budget), rng)
        self._early_doubts = (*search_doubts, *learner.doubts)
        self.least_draws = min(_LEAST_DRAWS, spent + budget - space.evaluations)
        self._last: FloatArray = np.empty((0, space.dim))
        self._heights: FloatArray = np.empty(0)

    def search_on(self, budget: int) -> None:
        """From new starts. Only `is_plain` heeds what it finds."""
        self._search.run(self.space.evaluations + budget, _WAVES)

    def is_plain(self) -> bool:
        """Whether the searches had no doubt and met one hill. A climb that was cut short is no other hill."""
        if self._early_doubts or self._audit.shortfalls:
            return False
        peaks = important(self._search.peaks)
        top = max(peaks, key=lambda peak: peak.height)
        ways = np.linspace([top.point], [peak.point for peak in peaks], 6)
        heights = np.maximum(self.space.logpdf(ways), -1e200)
        return bool((np.diff(heights, axis=0) < _DIP).all())

    @property
    def drawn(self) -> int:
        return len(self._last)

    def draw(self, count: int) -> None:
        """More from the final proposal, which nothing is fitted to."""
        frame, learner = self._frame, self._learner
        fresh = learner.proposal.stack.draw(count, self._rng).T
        self._last = last = np.vstack([self._last, fresh])
        self._heights = heights = np.append(self._heights, frame.logpdf(fresh))
        last_weights = heights - learner.proposal.logpdf(last)
        points = frame.to_target(np.vstack([learner.pool.points, last]))
        shares = batch_shares(learner.used, last, points[-len(last) :], heights, last_weights, self._rng)
        factors = np.append(np.repeat(shares, self._batch), np.ones(len(last)))
        log_weights = np.append(learner.pool.own_weights(), last_weights) + safe_log(factors / factors.mean())
        self.sample = sample = WeightedSample(points, log_weights, names=self.space.target.names)
        self.doubts = (
            *self._early_doubts,
            *self._audit.doubts(sample),
            *trust.doubts(sample, self.space.target.bounds),
            *trust.disagreement(sample, last_weights),
        )

    def notes(self) -> tuple[str, ...]:
        """Raises the density's own error if it was undefined near the mass."""
        space, frame, sample = self.space, self._frame, self.sample
        if not len(undefined := space.undefined):
            return tuple(self._learner.notes)
        with np.errstate(over="ignore", invalid="ignore"):
            parts = self._learner.mixture.stack.components
            distances = [part.squared_distances(frame.from_free(undefined)) for part in parts]
        # A component may itself be astray, so the point must be near the sample too.
        gaps = np.abs(space.to_target(undefined)[0] - sample.mean())
        near = (np.min(distances, axis=0) < _FAR_AWAY**2) & (gaps <= _FAR_AWAY * sample.std()).all(axis=1)
        space.refuse_undefined(undefined[near])
        far = f"The log density was NaN or +inf at {len(undefined):,} points far from its mass."
        return (*self._learner.notes, f"{far} They count as zero.")
