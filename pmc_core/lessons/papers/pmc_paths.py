"""The path of α over many reruns of PMC, beside the exact recursion."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.papers.claim import CheckContext, Measured
from pmc_core.lessons.pmc.setup import Setup


def alpha_paths(
    setup: Setup, runs: int, context: CheckContext, weighting: str = "rao-blackwell", criterion: str = "kl"
) -> FloatArray:
    """Return α from each rerun, with shape (runs, iterations + 1, kernels)."""
    return context.reruns(
        runs, lambda rng: [state.alpha for state in setup.states(weighting, rng, silent, criterion)]
    )


def exact_path(setup: Setup, criterion: str = "kl") -> tuple[FloatArray, float]:
    """Return the exact recursion, and its error: how far it moves with fewer quadrature nodes."""
    objective = setup.objective(criterion=criterion)
    path = objective.limit_path("rao-blackwell", setup.alpha, setup.iterations)
    coarse = objective.face_criterion(tuple(range(len(setup.alpha)))).path(setup.alpha, setup.iterations)
    return path, float(np.abs(path - coarse).max())


@dataclass(frozen=True, eq=False)
class AlphaComparison:
    """The α of our runs after some of the iterations, beside the exact values."""

    ours: Measured
    exact: FloatArray
    exact_error: float

    @property
    def sound(self) -> bool:
        return self.ours.agrees(self.exact, self.exact_error)


def compare_alphas(setup: Setup, after: Sequence[int], runs: int, context: CheckContext) -> AlphaComparison:
    """Return α after the iterations `after`.

    Include an early iteration, since a wrong update can still end near the right α.
    """
    path, error = exact_path(setup)
    return AlphaComparison(Measured.of(alpha_paths(setup, runs, context)[:, after]), path[list(after)], error)
