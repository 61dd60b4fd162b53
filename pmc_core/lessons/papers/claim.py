"""One printed result, and the computation that checks it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.lessons.kit.folder import experiment_of
from pmc_core.lessons.kit.outcome import Progress

Result = TypeVar("Result")


@dataclass(frozen=True)
class Effort:
    """`full` asks for the paper's own sizes, where a check usually runs smaller."""

    seed: int
    full: bool
    progress: Progress
    outcomes: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, key: Hashable, work: Callable[[], Result]) -> Result:
        """Several claims may read one run."""
        if key not in self.outcomes:
            self.outcomes[key] = work()
        outcome: Result = self.outcomes[key]
        return outcome

    def run(self, name: str, **changes: Any) -> Any:
        """The outcome of "lesson" or "lesson/preset", which is the run that a claim's link opens."""
        lesson, _, preset = name.partition("/")
        experiment = experiment_of(lesson)
        start = experiment.SETTINGS(**experiment.PRESETS[preset].changes) if preset else experiment.SETTINGS()
        settings = start.changed({"seed": self.seed, **changes})
        return self.once((lesson, settings), lambda: experiment.run(settings, self.progress))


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
