"""Check the final proposal against a search that did not build it."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, log_sum_exp
from pmc_core.densities.mixture import Mixture
from pmc_core.diagnostics.run import RunWarning
from pmc_core.diagnostics.sample_checks import leverage, place
from pmc_core.fitting.first import missed_mode
from pmc_core.fitting.whitening import Whitening
from pmc_core.modes import tuning
from pmc_core.modes.mode import important
from pmc_core.modes.search import Search
from pmc_core.text import counted
from pmc_core.weights.sample import WeightedSample


@dataclass(frozen=True, eq=False)
class Audit:
    """Draws around the modes that the proposal covers worst: the mass that each stands for, and its π / q."""

    points: FloatArray
    log_masses: FloatArray
    log_ratios: FloatArray
    shortfalls: list[RunWarning]

    def check(self, sample: WeightedSample) -> list[RunWarning]:
        if self.shortfalls or not len(self.points):
            return self.shortfalls
        scale = np.log(leverage(self.points, sample)) - sample.log_evidence
        unreached = self.log_ratios + scale - np.log(len(sample)) > np.log(tuning.OUT_OF_REACH)
        lost = np.where(unreached, self.log_masses + scale, -np.inf)
        if (mass := np.exp(min(float(log_sum_exp(lost)), 700))) < tuning.TOLERATED_MASS:
            return []
        where = place(self.points[lost.argmax()], sample)
        reason = f"a second search found mass that the draws hardly reach, near {where}"
        return [missed_mode(reason, mass, tuning.TOLERATED_MASS)]


def _shortfalls(search: Search) -> list[RunWarning]:
    if names := search.scanner.left_open:
        reason = f"along {', '.join(names)} the density has more bumps than the search could visit"
        return [missed_mode(reason, len(names), 0)]
    if search.n_starts < (enough := min(search.space.dim, tuning.ENOUGH_STARTS)):
        reason = f"the budget allowed only {counted(search.n_starts, 'start')} in the search"
        return [missed_mode(reason, search.n_starts, enough)]
    return []


def audit(
    search: Search, whitening: Whitening, proposal: Mixture, budget: int, rng: np.random.Generator
) -> Audit:
    limit = whitening.space.evaluations + budget
    search.run(limit - budget // tuning.PROBE_PARTS, tuning.AUDIT_WAVES)
    modes = important(search.modes)
    centres = np.clip(whitening.from_free(np.array([mode.point for mode in modes])), -1e70, 1e70)
    worst = np.argsort(proposal.logpdf(centres) - [mode.log_density for mode in modes])[: tuning.MAX_PROBED]
    shares = np.full(len(worst), 1 / len(worst))
    probes = whitening.students(shares, [modes[k] for k in worst], tuning.MODE_DF)
    count = min(tuning.PROBE_DRAWS * len(worst), limit - whitening.space.evaluations)
    points = probes.stack.draw(count, rng).T
    log_densities = whitening.logpdf(points)
    return Audit(
        whitening.to_target(points),
        log_densities - probes.logpdf(points) - np.log(max(1, len(points))),
        log_densities - proposal.logpdf(points),
        _shortfalls(search),
    )
