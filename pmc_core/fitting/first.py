"""A first proposal from the modes that a search found."""

import numpy as np

from pmc_core.arrays import softmax
from pmc_core.densities.mixture import Mixture
from pmc_core.fitting.whitening import Frame
from pmc_core.modes.mode import Peak, distinct, important, log_importance, measured, measuring_cost
from pmc_core.modes.search import MOST_MODES, Search
from pmc_core.modes.starts import away_from_walls
from pmc_core.modes.unconstrained import FreeSpace

DF = 5
# Each doubt about the search starts so. It holds for any sampler that starts from this fit.
MISSED_MODE = "A mode may have been missed"


def _has_valleys(space: FreeSpace, peaks: list[Peak]) -> bool:
    """Whether the density dips on the way from the highest peak to another."""
    halfway = space.logpdf((np.array([peak.point for peak in peaks]) + peaks[0].point) / 2)
    return any(-np.inf < height < peak.height - 3 for height, peak in zip(halfway, peaks, strict=True))


def first_proposal(search: Search, budget: int, rng: np.random.Generator) -> tuple[Frame, Mixture, list[str]]:
    """A Student law on each mode, in the frame of the heaviest, and any doubt about the search."""
    space, peaks = search.space, search.peaks

    def if_affordable(peak: Peak) -> Peak:
        return measured(space, peak) if space.evaluations + measuring_cost(space.dim) <= budget else peak

    chosen, doubts = [if_affordable(peaks[0])], []
    if inner := away_from_walls(space, chosen[0], budget, rng):
        chosen.append(inner)
        if space.evaluations + len(peaks) <= budget and _has_valleys(space, peaks):
            doubts.append(f"{MISSED_MODE}: there are several, and the best one found lies against a wall.")
    roomiest = sorted(search.roomy, key=lambda peak: -peak.log_mass)[:2]
    candidates = important(distinct(roomiest, peaks))[:MOST_MODES]
    chosen += [if_affordable(peak) for peak in candidates if peak is not peaks[0]]
    frame = Frame(space, max(chosen, key=lambda peak: peak.log_mass))
    # Half of the draws are shared equally, since these masses are rough.
    return frame, frame.students((softmax(log_importance(chosen)) + 1 / len(chosen)) / 2, chosen, DF), doubts
