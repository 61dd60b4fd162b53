"""A paper's printed result, the check of it, and the tolerance within which two figures agree."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.experiment import Progress, tracked
from pmc_core.lessons.kit.folder import charts_of
from pmc_core.lessons.kit.significance import Difference

Result = TypeVar("Result")


@dataclass(frozen=True)
class CheckContext:
    """What a check runs with. `full` asks for the paper's own sizes or more reruns."""

    seed: int
    full: bool
    progress: Progress
    outcomes: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, key: Hashable, work: Callable[[], Result]) -> Result:
        """Return the result of `work`, cached under `key`, so that several claims can share one run."""
        if key not in self.outcomes:
            self.outcomes[key] = work()
        outcome: Result = self.outcomes[key]
        return outcome

    def reruns(self, runs: int, measure: Callable[[np.random.Generator], ArrayLike]) -> FloatArray:
        """Call `measure` for each of `runs` independent runs, and return a row for each."""
        rng = np.random.default_rng(self.seed)
        return np.array([measure(rng) for _ in tracked(range(runs), runs, self.progress)], dtype=float)

    def run(self, lesson: str, **changes: Any) -> Any:
        """Run a lesson's experiment, with these changes to its default settings."""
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
        """Return the status that all readings of an ambiguous paper share, or else UNDECIDABLE."""
        answers = set(agreements)
        return cls.of(answers.pop()) if len(answers) == 1 else cls.UNDECIDABLE

    @classmethod
    def of_differences(cls, *differences: Difference) -> "Status":
        """Return the status of a claim that the first method is the lower in each comparison."""
        if any(each.first_is_higher for each in differences):
            return cls.FAILS
        return cls.REPRODUCES if all(each.first_is_lower for each in differences) else cls.TOO_CLOSE


@dataclass(frozen=True)
class Finding:
    """The result of checking a claim.

    `status` is about the paper, and `sound` says whether our own runs agree with the exact value. `remark`
    explains the status, and is shown only if the result does not reproduce outright.
    """

    exact: str
    ours: str
    status: Status
    sound: bool = True
    remark: str = ""


@dataclass(frozen=True)
class Claim:
    """A printed result and its check.

    The tests find its mutants by `name`, and `link` opens it in the app. An `addition` is ours, not the
    paper's: its `printed` is what we expect, and it is counted separately.
    """

    name: str
    subject: str
    printed: str
    link: str
    check: Callable[[CheckContext], Finding]
    addition: bool = False


# The chance that noise alone fails one comparison, however many numbers it covers.
FALSE_ALARMS = 1 / 2000
ROUNDOFF = 1e-9


def near(values: ArrayLike, others: ArrayLike, tolerance: ArrayLike) -> bool:
    return bool((np.abs(np.subtract(values, others)) <= np.add(tolerance, ROUNDOFF)).all())


def listed(values: ArrayLike, digits: int = 3) -> str:
    return ", ".join(f"{value:.{digits}f}" for value in np.ravel(values)).replace("-", "−")


@dataclass(frozen=True, eq=False)
class Measured:
    """A mean over independent runs.

    One run is within `half_width` of the truth, except with probability FALSE_ALARMS. `bias` is an extra
    allowance for a method that is only consistent.
    """

    mean: FloatArray
    half_width: FloatArray
    runs: int
    bias: float | FloatArray = 0.0

    @classmethod
    def of(cls, rows: FloatArray, bias: float | FloatArray = 0.0) -> Self:
        # Student's quantile, since the spread is itself estimated, with a Bonferroni correction.
        quantile = stdtrit(len(rows) - 1, 1 - FALSE_ALARMS / (2 * rows[0].size))
        return cls(rows.mean(axis=0), quantile * rows.std(axis=0, ddof=1), len(rows), bias)

    def __getitem__(self, index: Any) -> "Measured":
        bias = np.broadcast_to(self.bias, self.mean.shape)
        return Measured(self.mean[index], self.half_width[index], self.runs, bias[index])

    @property
    def tolerance(self) -> FloatArray:
        """The tolerance for comparing the mean with an exact value."""
        return self.half_width / float(np.sqrt(self.runs)) + self.bias

    @property
    def tolerance_for_one_run(self) -> FloatArray:
        """The tolerance for comparing the mean with a paper's single run of the same size."""
        return self.half_width * float(np.sqrt(1 + 1 / self.runs))

    def agrees(self, exact: ArrayLike, exact_error: ArrayLike = 0.0) -> bool:
        return near(self.mean, exact, np.add(self.tolerance, exact_error))

    def text(self, digits: int = 3) -> str:
        pairs = zip(np.ravel(self.mean), np.ravel(self.tolerance), strict=True)
        return ", ".join(f"{listed(mean, digits)}\u00a0±\u00a0{room:.{digits}f}" for mean, room in pairs)


def round_figure(value: ArrayLike, printed: ArrayLike, step: float, noise: FloatArray) -> Status:
    """Return the status of a figure rounded to a multiple of `step`. Within a whole step, it is rough."""
    if near(value, printed, noise + step / 2):
        return Status.REPRODUCES
    return Status.ROUGHLY if near(value, printed, noise + step) else Status.FAILS
