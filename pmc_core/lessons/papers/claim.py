"""One printed result, and the computation that checks it."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.folder import charts_of
from pmc_core.lessons.kit.order import Order
from pmc_core.lessons.kit.outcome import Progress, tracked

Result = TypeVar("Result")


@dataclass(frozen=True)
class Effort:
    """`full` asks for the paper's own sizes or more reruns, where a check usually runs smaller."""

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

    def reruns(self, runs: int, measure: Callable[[np.random.Generator], ArrayLike]) -> FloatArray:
        """One row for each independent run."""
        rng = np.random.default_rng(self.seed)
        return np.array([measure(rng) for _ in tracked(range(runs), runs, self.progress)], dtype=float)

    def run(self, lesson: str, **changes: Any) -> Any:
        """The outcome of a lesson, from its class defaults."""
        experiment = charts_of(lesson).experiment
        return experiment.run(experiment.settings().changed({"seed": self.seed, **changes}), self.progress)


class Status(Enum):
    REPRODUCES = "Reproduces."
    ROUGHLY = "Roughly reproduces."
    FAILS = "Does not reproduce."
    UNDECIDABLE = "Cannot be decided from what is printed."
    TOO_CLOSE = "Too close to call from our runs."

    @classmethod
    def of(cls, agrees: bool | np.bool_) -> "Status":
        return cls.REPRODUCES if agrees else cls.FAILS

    @classmethod
    def of_readings(cls, agreements: Iterable[bool]) -> "Status":
        """Where the paper can be read in several ways, only an answer that they all share counts."""
        answers = set(agreements)
        return cls.of(answers.pop()) if len(answers) == 1 else cls.UNDECIDABLE

    @classmethod
    def of_orders(cls, *orders: Order) -> "Status":
        """For a claim that the first is the lower in each comparison."""
        if any(order.first_is_higher for order in orders):
            return cls.FAILS
        return cls.REPRODUCES if all(order.first_is_lower for order in orders) else cls.TOO_CLOSE


@dataclass(frozen=True)
class Finding:
    """`status` judges the paper. `sound` judges us: whether our runs agree with the exact value.

    `remark` says what the check found, and is shown only if the result does not reproduce outright.
    """

    exact: str
    ours: str
    status: Status
    sound: bool = True
    remark: str = ""


@dataclass(frozen=True)
class Claim:
    """`name` is how the tests find its wrong twins, and `link` opens it in the app.

    An `addition` is ours, not the paper's: its `printed` is what we expect, and it is tallied apart.
    """

    name: str
    subject: str
    printed: str
    link: str
    check: Callable[[Effort], Finding]
    addition: bool = False
