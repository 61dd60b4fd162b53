"""The count of a run's evaluations, which also drives its budget and its progress."""

import math
from collections.abc import Callable

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.target import Target

# This callback takes the share of the work that is done. It may raise, to cancel the run.
Progress = Callable[[float], None]

# The k-th batch of points keeps at most this many, over k^1.5. Modes are mostly seen early and lost later.
_KEPT_OF_FIRST_BATCH = 16_000


def silent(share: float) -> None:
    """Ignore a report of progress."""


class Counter:
    """A count of evaluations. `progress` is told the share of `budget` that they have used."""

    def __init__(self, budget: float = math.inf, progress: Progress = silent) -> None:
        self.evaluations, self.budget, self._progress = 0, budget, progress

    def count(self, n: int) -> None:
        self._progress(self.evaluations / self.budget)
        self.evaluations += n


class CountedTarget(Counter, Target):
    """A target that counts its evaluations, and keeps some of them for the check on lost mass."""

    def __init__(self, target: Target, budget: float = math.inf, progress: Progress = silent) -> None:
        super().__init__(budget, progress)
        self.original, self.dim, self.names, self.bounds = target, target.dim, target.names, target.bounds
        self._kept: list[FloatArray] = []

    def _within_bounds(self, points: FloatArray, forgiving: bool) -> FloatArray:
        self.count(len(points))
        values = self.original._within_bounds(points, forgiving)
        if len(points) and (room := int(_KEPT_OF_FIRST_BATCH / (1 + len(self._kept)) ** 1.5)):
            every = -(-len(points) // room)
            self._kept.append(np.vstack([points[::every].T, values[::every]]))
        return values

    def evaluated(self) -> tuple[FloatArray, FloatArray]:
        """Return the kept points of the support, and the log density at each."""
        rows = np.hstack([np.empty((self.dim + 1, 0)), *self._kept])
        rows = rows.compress(np.isfinite(rows).all(axis=0), axis=1)
        return rows[:-1].T, rows[-1]
