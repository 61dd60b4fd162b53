"""Finding the coordinates in which draws fail to fill their space."""

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray

# As a share of the widest direction's spread. Rounding in a singular covariance's root leaves 1e-8.
_FLAT = 1e-6


def typical_gaps(draws: FloatArray) -> FloatArray:
    """Return a scale for each coordinate that heavy tails do not upset."""
    return np.median(np.abs(np.diff(draws, axis=0)), axis=0)


def in_flat_directions(draws: FloatArray) -> BoolArray:
    """Return the coordinates that take part in a linear combination that does not vary."""
    moves = np.diff(draws, axis=0) / np.maximum(typical_gaps(draws), 1e-300)
    # Unit lengths, or one far draw from a heavy tail would make all other directions look flat.
    moves /= np.maximum(np.linalg.norm(moves, axis=1, keepdims=True), 1e-300)
    _, sizes, directions = np.linalg.svd(moves, full_matrices=False)
    involved: BoolArray = (np.abs(directions[sizes <= _FLAT * sizes[0]]) > 1e-3).any(axis=0)
    return involved


def columns(chosen: BoolArray) -> str:
    """Return the chosen coordinates' default names, for a message."""
    if len(chosen) == 1:
        return "x"
    return " and ".join(f"x{j + 1} (column {j})" for j in np.flatnonzero(chosen)) or "some direction"
