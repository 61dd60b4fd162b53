"""Marin, Pudlo and Sedki on the consistency of AMIS."""

from collections.abc import Callable

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.order import order
from pmc_core.lessons.papers.claim import Claim, Effort, Finding, listed, near
from pmc_core.problems.boxed import boxed


def _errors(effort: Effort) -> FloatArray:
    """L∞ on the genetics target, by sampler and replicate."""
    sizes = {"stages": 45, "replicates": 25} if effort.full else {"stages": 20, "replicates": 12}
    values: FloatArray = effort.run("amis-race", target="genetics", **sizes).distances[2]
    return values


def _beats(rival: int) -> Callable[[Effort], Finding]:
    def check(effort: Effort) -> Finding:
        errors = _errors(effort)
        ours = (
            f"median L∞ {np.median(errors[2]):.4f} against {np.median(errors[rival]):.4f}, in "
            f"{errors.shape[1]} replicates"
        )
        return Finding("", ours, order(np.log(errors[2]), np.log(errors[rival])).first_is_lower)

    return check


def _consistent(effort: Effort) -> Finding:
    means, grid = effort.run("amis/genetics").history[-1].mean, boxed("genetics").grid
    close = near(means, grid.mean, [0.1, 0.006])
    return Finding(f"θ, M = {listed(grid.mean)}", listed(means), close, close)


_FIGURE = "amis?view=amis-race&preset=figure-1-small"
CLAIMS = (
    Claim(
        "Modified AMIS on the genetics example (our stand-in)",
        "converges to the posterior",
        "amis?preset=genetics",
        _consistent,
    ),
    Claim("Figure 1: modified against naive recycling", "clearly better", _FIGURE, _beats(0)),
    Claim(
        "Figure 1: modified against original AMIS",
        "clearly better",
        _FIGURE,
        _beats(1),
        "On our stand-in the two are too close to rank. The paper's own target needs outside programs.",
    ),
)
