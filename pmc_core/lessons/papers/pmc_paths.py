"""The path of α over many reruns of PMC, beside the exact recursion."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.outcome import silent
from pmc_core.lessons.papers.claim import Effort
from pmc_core.lessons.papers.tolerance import Measured
from pmc_core.lessons.pmc.setup import Setup


def alpha_paths(
    setup: Setup, runs: int, effort: Effort, weighting: str = "rao-blackwell", criterion: str = "kl"
) -> FloatArray:
    """Shape (runs, iterations + 1, kernels)."""
    return effort.reruns(
        runs, lambda rng: [state.alpha for state in setup.states(weighting, rng, silent, criterion)]
    )


def exact_path(setup: Setup, criterion: str = "kl") -> tuple[FloatArray, float]:
    """The recursion, and its own error: how far it moves when its quadrature has fewer nodes."""
    land = setup.landscape(criterion=criterion)
    path = land.limit_path("rao-blackwell", setup.alpha, setup.iterations)
    coarse = land.face_criterion(tuple(range(len(setup.alpha)))).path(setup.alpha, setup.iterations)
    return path, float(np.abs(path - coarse).max())


@dataclass(frozen=True, eq=False)
class Course:
    """α after some of the iterations, by our runs and exactly."""

    ours: Measured
    exact: FloatArray
    exact_error: float

    @property
    def sound(self) -> bool:
        return self.ours.agrees(self.exact, self.exact_error)


def course(setup: Setup, after: Sequence[int], runs: int, effort: Effort) -> Course:
    """Include an early iteration: the end alone can't tell learning from a lucky constant."""
    path, error = exact_path(setup)
    return Course(Measured.of(alpha_paths(setup, runs, effort)[:, after]), path[list(after)], error)
