"""From a log density and its bounds to a weighted sample, with nothing to tune."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmc_core.arrays import Seed, safe_log
from pmc_core.checks import as_count, as_generator
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.target import Target, as_target
from pmc_core.errors import PmcWarning
from pmc_core.fitting import trust
from pmc_core.fitting.audit import audit
from pmc_core.fitting.first import first_proposal
from pmc_core.fitting.frame import Frame
from pmc_core.fitting.learn import ROUNDS, Learner
from pmc_core.fitting.pooling import batch_shares
from pmc_core.fitting.search import Search
from pmc_core.fitting.space import FreeSpace
from pmc_core.weights.diagnostics import PARETO_ALARM
from pmc_core.weights.sample import WeightedSample

FEWEST_EVALUATIONS = 200
# The most that each part may take of the budget. The search's share includes its climbing.
_SEARCH_SHARE, _CLIMBING_SHARE, _RIDGE_SHARE, _AUDIT_SHARE = 0.32, 0.28, 0.14, 0.07
# Of what the search leaves.
_LEARNING_SHARE = 0.45
_WAVES = 8
# A density may be undefined this many sds from every component; nearer, it is an error.
_FAR_AWAY = 12


@dataclass(frozen=True, eq=False)
class Fit:
    """`warnings` gives each reason not to trust `sample`. `notes` records what was repaired on the way."""

    sample: WeightedSample
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    n_evaluations: int

    @property
    def trusted(self) -> bool:
        return not self.warnings

    @property
    def verdict(self) -> str:
        if self.warnings:
            return (
                f"Do not trust this fit. {' '.join(self.warnings)} Try more evaluations, tighter bounds or "
                "another parametrisation."
            )
        heaviest = f"the heaviest draw holds {100 * self.sample.weights.max():.2g}% of the weight"
        if self.sample.pareto_k > PARETO_ALARM:
            heaviest += ", too little for its high k̂ to matter"
        return f"No sign of trouble: the ESS is {self.sample.ess:,.0f}, and {heaviest}."

    def __repr__(self) -> str:
        return f"Fit({self.n_evaluations:,} evaluations, {self.sample!r})\n{self.verdict}"


def fit(target: Any, *, n_evaluations: int = 100_000, seed: Seed = None) -> Fit:
    """Find the modes, adapt a Student mixture, and recycle the draws. For up to about 20 dimensions.

    The target is evaluated at most `n_evaluations` times. A fit that should not be trusted warns.
    """
    result = fit_quietly(
        as_target(target),
        as_count(n_evaluations, "n_evaluations", FEWEST_EVALUATIONS),
        as_generator(seed),
        lambda share: None,
    )
    if not result.trusted:
        warnings.warn(result.verdict, PmcWarning, stacklevel=2)
    return result


def fit_quietly(
    target: Target, budget: int, rng: np.random.Generator, progress: Callable[[float], None]
) -> Fit:
    target.check_work(budget)
    space = FreeSpace(target, lambda count: progress(count / budget))
    search = Search(space, int(_SEARCH_SHARE * budget), rng)
    search.run(int(_CLIMBING_SHARE * budget), _WAVES)
    frame, first, search_doubts = first_proposal(search, int(_SEARCH_SHARE * budget), rng)
    batch = int(_LEARNING_SHARE * (budget - space.evaluations) / ROUNDS)
    learner = Learner(frame, first, batch, int(_RIDGE_SHARE * budget))
    learner.run(rng)
    second_opinion = audit(search, frame, learner.proposal, int(_AUDIT_SHARE * budget), rng)
    last = learner.proposal.stack.draw(budget - space.evaluations, rng).T
    heights = frame.logpdf(last)
    last_weights = heights - learner.proposal.logpdf(last)
    points = frame.to_target(np.vstack([learner.pool.points, last]))
    shares = batch_shares(learner.used, last, points[-len(last) :], heights, last_weights, rng)
    factors = np.append(np.repeat(shares, batch), np.ones(len(last)))
    log_weights = np.append(learner.pool.own_weights(), last_weights) + safe_log(factors / factors.mean())
    sample = WeightedSample(points, log_weights, names=target.names)
    notes = (*learner.notes, *_overflows(frame, learner.mixture, sample))
    reasons = (
        *search_doubts,
        *learner.doubts,
        *second_opinion.doubts(sample),
        *trust.doubts(sample, target.bounds),
        *trust.disagreement(sample, last_weights),
    )
    return Fit(sample, reasons, notes, space.evaluations)


def _overflows(frame: Frame, mixture: Mixture, sample: WeightedSample) -> list[str]:
    """A note on the points where the density was undefined, or its own error if one is near the mass."""
    if not len(undefined := frame.space.undefined):
        return []
    with np.errstate(over="ignore", invalid="ignore"):
        distances = [part.squared_distances(frame.from_free(undefined)) for part in mixture.stack.components]
    # A component may itself be astray, so the point must be near the sample too.
    gaps = np.abs(frame.space.to_target(undefined)[0] - sample.mean())
    near = (np.min(distances, axis=0) < _FAR_AWAY**2) & (gaps <= _FAR_AWAY * sample.std()).all(axis=1)
    frame.space.refuse_undefined(undefined[near])
    return [
        f"The log density was NaN or +inf at {len(undefined):,} points far from its mass. They count as zero."
    ]
