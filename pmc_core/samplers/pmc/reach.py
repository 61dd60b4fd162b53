"""The check that the kernels can carry a particle from any part of the target to any other."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.diagnostics.run import RunWarning
from pmc_core.diagnostics.sample_checks import leverage
from pmc_core.samplers.pmc.move import Move
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample

# Of so many pairs, this share may be unreached; or this, if each counts by its leverage.
_PAIRS, _MAX_UNREACHED, _MAX_INFLUENCE = 2000, 0.15, 0.35


def check_reach(
    sample: WeightedSample, move: Move, weighting: Callable[[Move], FloatArray]
) -> list[RunWarning]:
    """Warn if much of the target lies in moves that are too rare to have been drawn.

    The weighted moves stand for independent pairs from the target, so shuffling the parents gives such pairs
    directly. One whose weight would be w times the average is drawn w times too seldom. The heaviest pairs,
    of which less than one draw is expected, are then the share of the evidence that the run leaves out.
    """
    # A fixed generator leaves the run's own random numbers alone.
    rng, n = np.random.default_rng(0), len(sample)
    starts, ends = rng.integers(n, size=_PAIRS), draw_indices(sample.weights, _PAIRS, "systematic", rng)
    parents, points = move.parents[starts], move.points[ends]
    pairs = replace(move, parents=parents, chosen=move.chosen[starts], points=points)
    log_weights = weighting(replace(pairs, steps=points - parents, log_target=move.log_target[ends]))
    heaviest = np.argsort(-log_weights)
    expected_draws = n / _PAIRS * np.exp(np.minimum(sample.log_evidence - log_weights[heaviest], 100))
    unreached = heaviest[np.cumsum(expected_draws) < 1]
    # A few unreached pairs still move the means and sds if they join a distant mode to the rest.
    leverages = np.maximum(leverage(parents, sample), leverage(points, sample))
    share, influence = len(unreached) / _PAIRS, leverages[unreached].sum() / _PAIRS
    value, limit = (share, _MAX_UNREACHED) if share > _MAX_UNREACHED else (influence, _MAX_INFLUENCE)
    if value <= limit:
        return []
    text = (
        f"The kernels almost never make {share:.0%} of the moves between two points of the target, so the "
        "evidence is too low, and separate modes may have the wrong shares. Add a wider kernel."
    )
    return [RunWarning(text, "lost-mass", value, limit)]
