"""A first proposal from the modes that a search found."""

import numpy as np

from pmc_core.arrays import softmax
from pmc_core.densities.mixture import Mixture
from pmc_core.diagnostics.run import RunWarning
from pmc_core.fitting.whitening import Whitening
from pmc_core.modes import tuning
from pmc_core.modes.mode import Mode, distinct, important, log_importance, measured, measuring_cost
from pmc_core.modes.search import Search
from pmc_core.modes.starts import away_from_walls
from pmc_core.modes.tuning import Strategy


def missed_mode(reason: str, value: float, limit: float) -> RunWarning:
    return RunWarning(f"A mode may have been missed: {reason}.", "missed-mode", value, limit)


def _check_wall(search: Search) -> list[RunWarning]:
    """Warn if a valley separates the best mode, which lies against a wall, from another."""
    points = np.array([mode.point for mode in search.modes])
    tops = [mode.log_density for mode in search.modes]
    halfway = search.space.logpdf((points + points[0]) / 2)
    if (depth := np.where(halfway > -np.inf, tops - halfway, 0).max()) <= tuning.DEEP_VALLEY:
        return []
    reason = "there are several, and the best one found lies against a wall"
    return [missed_mode(reason, depth, tuning.DEEP_VALLEY)]


def first_proposal(
    search: Search, budget: int, rng: np.random.Generator
) -> tuple[Whitening, Mixture, list[RunWarning]]:
    """Return the heaviest mode's whitening, a Student component on each mode, and any warning."""
    space, modes, strategies = search.space, search.modes, search.strategies

    def if_affordable(mode: Mode) -> Mode:
        is_affordable = space.evaluations + measuring_cost(space.dim) <= budget
        return measured(space, mode) if is_affordable and Strategy.MEASURED_WIDTHS in strategies else mode

    chosen, found = [if_affordable(modes[0])], []
    if Strategy.WALL_ESCAPE in strategies and (inner := away_from_walls(space, chosen[0], budget, rng)):
        chosen.append(inner)
        found = _check_wall(search) if space.evaluations + len(modes) <= budget else []
    on_paths = search.on_paths if Strategy.PATH_MODES in strategies else []
    heaviest = sorted(on_paths, key=lambda mode: -mode.log_mass)[: tuning.MAX_PATH_MODES]
    candidates = important(distinct(heaviest, modes))[: tuning.MAX_MODES]
    chosen += [if_affordable(mode) for mode in candidates if mode is not modes[0]]
    whitening = Whitening(space, max(chosen, key=lambda mode: mode.log_mass))
    # Half of the draws are shared equally, since these masses are rough.
    shares = (softmax(log_importance(chosen)) + 1 / len(chosen)) / 2
    return whitening, whitening.students(shares, chosen, tuning.MODE_DF), found
