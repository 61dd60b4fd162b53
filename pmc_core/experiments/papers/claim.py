"""One printed result, and the computation that checks it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.experiments.outcome import Progress
from pmc_core.experiments.settings import Settings

S = TypeVar("S", bound=Settings)
Result = TypeVar("Result")


@dataclass(frozen=True)
class Effort:
    """`full` asks for the paper's own sizes, where a check usually runs smaller."""

    seed: int
    full: bool
    progress: Progress
    outcomes: dict[Settings, Any] = field(default_factory=dict)

    def once(self, run: Callable[[S, Progress], Result], settings: S) -> Result:
        """Several claims may read one run."""
        if settings not in self.outcomes:
            self.outcomes[settings] = run(settings, self.progress)
        outcome: Result = self.outcomes[settings]
        return outcome


@dataclass(frozen=True)
class Finding:
    """`reproduces` compares the paper with us. `sound` compares our run with the exact value.

    `roughly` marks a round figure that is near ours, but further than noise explains.
    """

    exact: str
    ours: str
    reproduces: bool
    sound: bool = True
    roughly: bool = False


@dataclass(frozen=True)
class Claim:
    """`link` opens it in the app. `reason` is the known cause, shown if it does not reproduce."""

    subject: str
    printed: str
    link: str
    check: Callable[[Effort], Finding]
    reason: str = ""


def near(values: ArrayLike, others: ArrayLike, tolerance: ArrayLike) -> bool:
    return bool((np.abs(np.subtract(values, others)) <= np.asarray(tolerance)).all())


def listed(values: ArrayLike, digits: int = 3) -> str:
    return ", ".join(f"{value:.{digits}f}" for value in np.ravel(values)).replace("-", "−")
