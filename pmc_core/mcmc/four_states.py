"""A chain on four states in a row that chooses between two valid moves. The choice can bias it.

The narrow move proposes ±1, and the wide one ±1 or ±2. A move off the end is refused.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.checks import as_choice

TARGET = np.array([0.3, 0.02, 0.3, 0.38])
NARROW, WIDE = (-1, 1), (-2, -1, 1, 2)
RULES = ("last-move", "coin-toss", "diminishing")
GAIN_DECAY = 0.7


def _gain(rule: str, t: int) -> float:
    """Return the gain by which step t moves the probability of a wide move towards 1 if accepted, else 0."""
    if rule == "last-move":
        return 1.0
    return 0.0 if rule == "coin-toss" else float(t**-GAIN_DECAY)


def four_state_chains(rule: str, starts: IntArray, rng: np.random.Generator) -> Iterator[IntArray]:
    """Yield each chain's state after each step. The probability of a wide move starts at a half."""
    as_choice(rule, "rule", RULES)
    states, wide_probabilities = starts, np.full(len(starts), 0.5)
    masses, moves = np.pad(TARGET, 2), np.array([NARROW * 2, WIDE])
    for t in count(1):
        u_move, u_step, u_accept = rng.random((3, len(starts)))
        is_wide = u_move < wide_probabilities
        proposals = states + moves[is_wide.astype(int), (len(WIDE) * u_step).astype(int)]
        accepted = u_accept * TARGET[states] < masses[proposals + 2]
        states = np.where(accepted, proposals, states)
        wide_probabilities = wide_probabilities + _gain(rule, t) * (accepted - wide_probabilities)
        yield states


def _acceptances(moves: tuple[int, ...]) -> FloatArray:
    """Return the probability of moving from each state to each other one."""
    gaps = np.arange(len(TARGET)) - np.arange(len(TARGET))[:, None]
    probabilities: FloatArray = np.isin(gaps, moves) * np.minimum(1, TARGET / TARGET[:, None]) / len(moves)
    return probabilities


def last_move_limit() -> FloatArray:
    """Return the limiting distribution of "last-move", whose (state, next move) is a Markov chain."""
    kernel = np.block(
        [[np.diag(1 - moved.sum(axis=1)), moved] for moved in (_acceptances(NARROW), _acceptances(WIDE))]
    )
    size = len(kernel)
    distribution = np.linalg.solve((np.eye(size) - kernel + 1).T, np.ones(size))
    limit: FloatArray = distribution.reshape(2, -1).sum(axis=0)
    return limit
