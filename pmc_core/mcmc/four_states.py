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
    """How far step t pulls the chance of a wide move: towards 1 if it was accepted, and 0 if not."""
    if rule == "last-move":
        return 1.0
    return 0.0 if rule == "coin-toss" else float(t**-GAIN_DECAY)


def four_state_chains(rule: str, starts: IntArray, rng: np.random.Generator) -> Iterator[IntArray]:
    """Each chain's state after each step. The chance of a wide move starts at a half."""
    as_choice(rule, "rule", RULES)
    states, wide_chances = starts, np.full(len(starts), 0.5)
    masses, moves = np.pad(TARGET, 2), np.array([NARROW * 2, WIDE])
    for t in count(1):
        which, where, whether = rng.random((3, len(starts)))
        proposals = states + moves[(which < wide_chances).astype(int), (len(WIDE) * where).astype(int)]
        accepted = whether * TARGET[states] < masses[proposals + 2]
        states = np.where(accepted, proposals, states)
        wide_chances = wide_chances + _gain(rule, t) * (accepted - wide_chances)
        yield states


def _acceptances(moves: tuple[int, ...]) -> FloatArray:
    """The chance of moving from each state to each other one."""
    gaps = np.arange(len(TARGET)) - np.arange(len(TARGET))[:, None]
    chances: FloatArray = np.isin(gaps, moves) * np.minimum(1, TARGET / TARGET[:, None]) / len(moves)
    return chances


def last_move_limit() -> FloatArray:
    """Where "last-move" settles. The state and the next move together are a Markov chain on eight states."""
    kernel = np.block(
        [[np.diag(1 - moved.sum(axis=1)), moved] for moved in (_acceptances(NARROW), _acceptances(WIDE))]
    )
    size = len(kernel)
    law = np.linalg.solve((np.eye(size) - kernel + 1).T, np.ones(size))
    limit: FloatArray = law.reshape(2, -1).sum(axis=0)
    return limit
