"""Rounds of drawing and refitting, from the first proposal to the final one."""

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.densities.mixture import Mixture
from pmc_core.diagnostics.run import RunWarning
from pmc_core.diagnostics.sample_checks import leverage
from pmc_core.fitting.refine import defensive_mixture, grown, refined, shared_out
from pmc_core.fitting.ridge import ridge, scale_coordinates, thinnest_coordinate
from pmc_core.fitting.whitening import Whitening
from pmc_core.modes import tuning
from pmc_core.modes.mode import Mode
from pmc_core.modes.tuning import Strategy
from pmc_core.samplers.amis.recycling import Pool
from pmc_core.weights.diagnostics import pareto_k
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample, tempered


class Learner:
    """EM fits `mixture`. `proposal` adds the defensive components to it, and `used` has each round's."""

    def __init__(
        self, whitening: Whitening, first: Mixture, batch: int, ridge_budget: int, strategies: Strategy
    ) -> None:
        self.mixture = self.proposal = first
        self.pool = Pool(tuning.ROUNDS * batch, first.dim)
        self.used: list[Mixture] = []
        self.notes: list[str] = []
        self.warnings: list[RunWarning] = []
        self._strategies = strategies
        self._whitening, self._first, self._batch, self._ridge_budget = whitening, first, batch, ridge_budget
        self._ridges: dict[int, Mixture] = {}

    def run(self, rng: np.random.Generator) -> None:
        for number in range(1, tuning.ROUNDS + 1):
            points = self.proposal.stack.draw(self._batch, rng).T
            self.used.append(self.proposal)
            self.pool.add(self.proposal, points, self._whitening.logpdf(points))
            if (log_weights := self.pool.mixture_weights()).max() == -np.inf:
                continue
            needed = tuning.TEMPERING_POINTS * (self.mixture.dim + 2)
            least_ess = min(needed, self._batch / tuning.TEMPERING_BATCH_PARTS)
            least_ess += self.pool.size / tuning.TEMPERING_POOL_PARTS
            so_far = WeightedSample(self._whitening.to_target(self.pool.points), log_weights)
            # Fitted to where draws matter for the means and sds, the mixture reaches further into the tails.
            leverages = leverage(so_far.points, so_far) if Strategy.LEVERAGE in self._strategies else 1
            log_influence = log_weights + np.log(leverages)
            weights, power = tempered(log_influence, least_ess)
            if power < 1:
                self.notes.append(
                    f"Round {number}: the ESS was low, so the weights were raised to the power {power:.2g}."
                )
            if Strategy.COMPONENT_GROWTH in self._strategies:
                self.mixture = grown(self.mixture, self.pool.points, weights, rng)
            self.mixture = refined(self.mixture, self.pool.points, weights, rng)
            if number in tuning.RIDGE_ROUNDS and self.mixture.dim > 1 and Strategy.RIDGE in self._strategies:
                before = self._whitening.space.evaluations
                self._follow_tail(so_far, softmax(log_influence), early=number == tuning.RIDGE_ROUNDS[0])
                self._ridge_budget -= self._whitening.space.evaluations - before
            typical = self.pool.points[draw_indices(weights, tuning.SHARING_POINTS, "systematic", rng)]
            ridges = shared_out(self.mixture, list(self._ridges.values()), typical)
            self.proposal = self.mixture
            if Strategy.DEFENSIVE_MIXTURE in self._strategies:
                self.proposal = defensive_mixture(self.mixture, self._first, ridges)

    def _follow_tail(self, so_far: WeightedSample, influence: FloatArray, early: bool) -> None:
        """Add components along one coordinate's tail, if the proposal is too thin there.

        In an `early` round every tail is thin, so only a coordinate that scales others is followed.
        """
        if (tail_index := pareto_k(influence)) < tuning.THIN_TAIL:
            return
        whitening, space = self._whitening, self._whitening.space
        limit = space.evaluations + self._ridge_budget
        main = self.mixture.stack.components[int(self.mixture.weights.argmax())]
        bulk = Mode(whitening.to_free(main.mean), 0, whitening.centre.basis @ main.root)
        strong = scale_coordinates(space, bulk, limit - self._ridge_budget // tuning.RIDGE_RESERVE_PARTS)
        if fresh := [j for j in strong if j not in self._ridges]:
            j = fresh[0]
        elif early:
            return
        else:
            free = whitening.to_free(self.pool.points)
            j = thinnest_coordinate(free, so_far.weights, influence, list(self._ridges))

        def score(mode: Mode) -> float:
            ends = space.to_target(mode.point + np.outer([-1, 1], mode.sds))[0]
            return mode.log_mass + float(np.log(leverage(ends, so_far).max()))

        (modes, cut_short), name = ridge(space, bulk, j, strong, score, limit), space.target.names[j]
        if cut_short and early:
            text = f"{name} sets the spread of others, and its tail goes on beyond the draws."
            self.warnings.append(RunWarning(text, "unreached-mass", tail_index, tuning.THIN_TAIL))
        if modes:
            shares = softmax(np.array([score(mode) for mode in modes]) / 2)
            self._ridges[j] = whitening.students(shares, modes, tuning.RIDGE_DF)
            self.notes.append(f"The tails of {name} were thin, so {len(modes)} components were laid on them.")
