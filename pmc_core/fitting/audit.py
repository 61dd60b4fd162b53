"""Check the final proposal against a search that did not build it."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, log_sum_exp
from pmc_core.densities.mixture import Mixture
from pmc_core.diagnostics.sample_checks import leverage
from pmc_core.fitting.first import DF, MISSED_MODE
from pmc_core.fitting.whitening import Frame
from pmc_core.modes.mode import important
from pmc_core.modes.search import Search
from pmc_core.text import counted
from pmc_core.weights.sample import WeightedSample

_WAVES, _MOST_PROBED, _PROBE_DRAWS = 4, 8, 120
_ENOUGH_STARTS = 10
# A place is out of reach if one draw there would have this much influence. So much may be out of reach.
_OUT_OF_REACH, _TOLERATED = 0.01, 0.02


@dataclass(frozen=True, eq=False)
class Audit:
    """Draws around the peaks that the proposal covers worst: the mass that each stands for, and its π / q."""

    points: FloatArray
    log_masses: FloatArray
    log_ratios: FloatArray
    shortfalls: list[str]

    def doubts(self, sample: WeightedSample) -> list[str]:
        if self.shortfalls or not len(self.points):
            return self.shortfalls
        scale = np.log(leverage(self.points, sample)) - sample.log_evidence
        unreached = self.log_ratios + scale - np.log(len(sample)) > np.log(_OUT_OF_REACH)
        lost = np.where(unreached, self.log_masses + scale, -np.inf)
        if log_sum_exp(lost[:, None])[0] < np.log(_TOLERATED):
            return []
        place = ", ".join(
            f"{n} = {x:.4g}" for n, x in zip(sample.names, self.points[lost.argmax()], strict=True)
        )
        return [f"{MISSED_MODE}: a second search found mass that the draws hardly reach, near {place}."]


def _shortfalls(search: Search) -> list[str]:
    if names := ", ".join(search.scanner.left_open):
        return [f"{MISSED_MODE}: along {names} the density has more bumps than the search could visit."]
    if search.n_starts < min(search.space.dim, _ENOUGH_STARTS):
        return [f"{MISSED_MODE}: the budget allowed only {counted(search.n_starts, 'start')} in the search."]
    return []


def audit(search: Search, frame: Frame, proposal: Mixture, budget: int, rng: np.random.Generator) -> Audit:
    limit = frame.space.evaluations + budget
    search.run(limit - budget // 6, _WAVES)
    peaks = important(search.peaks)
    centres = np.clip(frame.from_free(np.array([peak.point for peak in peaks])), -1e70, 1e70)
    worst = np.argsort(proposal.logpdf(centres) - [peak.height for peak in peaks])[:_MOST_PROBED]
    probes = frame.students(np.full(len(worst), 1 / len(worst)), [peaks[k] for k in worst], DF)
    points = probes.stack.draw(min(_PROBE_DRAWS * len(worst), limit - frame.space.evaluations), rng).T
    heights = frame.logpdf(points)
    return Audit(
        frame.to_target(points),
        heights - probes.logpdf(points) - np.log(max(1, len(points))),
        heights - proposal.logpdf(points),
        _shortfalls(search),
    )
