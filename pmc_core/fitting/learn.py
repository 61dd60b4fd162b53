"""Rounds of drawing and refitting, from the first proposal to the final one."""

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.densities.mixture import Mixture
from pmc_core.diagnostics.sample_checks import leverage
from pmc_core.fitting.refine import defended, refined, shared_out
from pmc_core.fitting.ridge import ridge, scales, thinnest
from pmc_core.fitting.whitening import Frame
from pmc_core.modes.mode import Peak
from pmc_core.samplers.amis.recycling import Pool
from pmc_core.weights.diagnostics import pareto_k
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.tempering import tempered

ROUNDS = 12
_RIDGE_ROUNDS, _RIDGE_DF, _SHARING_POINTS = (2, 5, 8), 8, 1000
# Above this tail index of the draws' influence, their variance is close to infinite.
_THIN = 0.45


class Learner:
    """`mixture` is what EM fits. `proposal` adds its defences, and `used` has each round's."""

    def __init__(self, frame: Frame, first: Mixture, batch: int, ridge_budget: int) -> None:
        self.mixture = self.proposal = first
        self.pool = Pool(ROUNDS * batch, first.dim)
        self.used: list[Mixture] = []
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self._frame, self._first, self._batch, self._ridge_budget = frame, first, batch, ridge_budget
        self._ridges: dict[int, Mixture] = {}

    def run(self, rng: np.random.Generator) -> None:
        for number in range(1, ROUNDS + 1):
            points = self.proposal.stack.draw(self._batch, rng).T
            self.used.append(self.proposal)
            self.pool.add(self.proposal, points, self._frame.logpdf(points))
            if (log_weights := self.pool.mixture_weights()).max() == -np.inf:
                continue
            least_ess = min(15 * (self.mixture.dim + 2), self._batch / 5) + self.pool.size / 50
            so_far = WeightedSample(self._frame.to_target(self.pool.points), log_weights)
            # Fitted to where draws matter for the means and sds, the mixture reaches further into the tails.
            log_influence = log_weights + np.log(leverage(so_far.points, so_far))
            weights, power = tempered(log_influence, least_ess)
            if power < 1:
                self.notes.append(
                    f"Round {number}: the ESS was low, so the weights were raised to the power {power:.2g}."
                )
            self.mixture = refined(self.mixture, self.pool.points, weights, rng)
            if number in _RIDGE_ROUNDS and self.mixture.dim > 1:
                before = self._frame.space.evaluations
                self._follow_tail(so_far, softmax(log_influence), early=number == _RIDGE_ROUNDS[0])
                self._ridge_budget -= self._frame.space.evaluations - before
            typical = self.pool.points[draw_indices(weights, _SHARING_POINTS, "systematic", rng)]
            ridges = shared_out(self.mixture, list(self._ridges.values()), typical)
            self.proposal = defended(self.mixture, self._first, ridges)

    def _follow_tail(self, so_far: WeightedSample, influence: FloatArray, early: bool) -> None:
        """Early on, every tail is thin, so only a scale is followed."""
        if pareto_k(influence) < _THIN:
            return
        frame, space = self._frame, self._frame.space
        limit = space.evaluations + self._ridge_budget
        main = self.mixture.stack.components[int(self.mixture.weights.argmax())]
        bulk = Peak(frame.to_free(main.mean), 0, frame.centre.basis @ main.root)
        strong = scales(space, bulk, limit - self._ridge_budget // 2)
        if fresh := [j for j in strong if j not in self._ridges]:
            j = fresh[0]
        elif early:
            return
        else:
            j = thinnest(frame.to_free(self.pool.points), so_far.weights, influence, list(self._ridges))

        def score(peak: Peak) -> float:
            ends = space.to_target(peak.point + np.outer([-1, 1], peak.sds))[0]
            return peak.log_mass + float(np.log(leverage(ends, so_far).max()))

        (peaks, cut_short), name = ridge(space, bulk, j, strong, score, limit), space.target.names[j]
        if cut_short and early:
            self.doubts.append(f"{name} sets the spread of others, and its tail goes on beyond the draws.")
        if peaks:
            shares = softmax(np.array([score(peak) for peak in peaks]) / 2)
            self._ridges[j] = frame.students(shares, peaks, _RIDGE_DF)
            self.notes.append(f"The tails of {name} were thin, so {len(peaks)} components were laid on them.")
