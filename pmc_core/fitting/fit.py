"""From a log density and its bounds to a weighted sample, with nothing to tune."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmc_core.amis.recycling import Pool
from pmc_core.arrays import FloatArray, Seed
from pmc_core.checks import as_count, as_generator
from pmc_core.densities.target import Target, as_target
from pmc_core.errors import PmcWarning
from pmc_core.fitting.refine import defended, refined
from pmc_core.fitting.search import first_proposal
from pmc_core.fitting.space import FreeSpace
from pmc_core.fitting.trust import disagreement, doubts
from pmc_core.weights.diagnostics import PARETO_ALARM, effective_size
from pmc_core.weights.sample import WeightedSample, normalise
from pmc_core.weights.tempering import tempered

FEWEST_EVALUATIONS = 200
_SEARCH_SHARE, _LEARNING_SHARE, _ROUNDS = 0.35, 0.5, 12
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
        aside = ", too little for its high k̂ to matter" * (self.sample.pareto_k > PARETO_ALARM)
        return f"No sign of trouble: the ESS is {self.sample.ess:,.0f}, and {heaviest}{aside}."

    def __repr__(self) -> str:
        return f"Fit({self.n_evaluations:,} evaluations, {self.sample!r})\n{self.verdict}"


def fit(target: Any, *, n_evaluations: int = 100_000, seed: Seed = None) -> Fit:
    """Find the modes, adapt a Student mixture, and recycle the draws. For up to about ten dimensions.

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
    space, notes = FreeSpace(target, lambda count: progress(count / budget)), []
    first, search_doubts = first_proposal(space, int(_SEARCH_SHARE * budget), rng)
    mixture = proposal = first
    batch = int(_LEARNING_SHARE * (budget - space.evaluations) / _ROUNDS)
    pool = Pool(_ROUNDS * batch, target.dim)
    for number in range(1, _ROUNDS + 1):
        points = proposal.stack.draw(batch, rng).T
        pool.add(proposal, points, space.logpdf(points))
        if (log_weights := pool.mixture_weights()).max() == -np.inf:
            continue
        weights, power = tempered(log_weights, min(15 * (target.dim + 2), batch / 5) + pool.size / 50)
        notes += [
            f"Round {number}: the ESS was low, so the weights were raised to the power {power:.2g}."
        ] * (power < 1)
        mixture = refined(mixture, pool.points, weights, rng)
        proposal = defended(mixture, first)
    last = proposal.stack.draw(budget - space.evaluations, rng).T
    batches = [*np.split(pool.own_weights(), _ROUNDS), space.logpdf(last) - proposal.logpdf(last)]
    if len(space.undefined):
        nearest = np.min(
            [part.squared_distances(space.undefined) for part in mixture.stack.components], axis=0
        )
        space.refuse_undefined(space.undefined[nearest < _FAR_AWAY**2])
        notes.append(
            f"The log density was NaN or +inf at {len(nearest):,} points far from its mass. They count as "
            "zero."
        )
    sample = WeightedSample(
        space.to_target(np.vstack([pool.points, last]))[0], _pooled(batches), names=target.names
    )
    return Fit(
        sample,
        (*search_doubts, *doubts(sample), *disagreement(sample, batches[-1])),
        tuple(notes),
        space.evaluations,
    )


def _pooled(batches: list[FloatArray]) -> FloatArray:
    """Each batch's own log weights, scaled down if it was less efficient than the last.

    Mixture weights would be biased here, since later proposals were fitted to these very draws.
    """
    efficiency = np.array(
        [
            effective_size(normalise(batch)[0]) / len(batch) if batch.max() > -np.inf else 1.0
            for batch in batches
        ]
    )
    factors = np.minimum(efficiency / efficiency[-1], 1) ** 2
    factors /= np.average(factors, weights=[len(batch) for batch in batches])
    return np.concatenate([batch + np.log(factor) for batch, factor in zip(batches, factors, strict=True)])
