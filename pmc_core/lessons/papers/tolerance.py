"""How far apart two figures may be. Every tolerance comes from reruns, from rounding or from quadrature."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from pmc_core.arrays import FloatArray
from pmc_core.lessons.papers.claim import Status

# The chance that noise alone fails one comparison, however many numbers it covers.
FALSE_ALARMS = 1 / 2000
ROUNDOFF = 1e-9


def near(values: ArrayLike, others: ArrayLike, tolerance: ArrayLike) -> bool:
    return bool((np.abs(np.subtract(values, others)) <= np.add(tolerance, ROUNDOFF)).all())


def listed(values: ArrayLike, digits: int = 3) -> str:
    return ", ".join(f"{value:.{digits}f}" for value in np.ravel(values)).replace("-", "−")


@dataclass(frozen=True, eq=False)
class Measured:
    """A mean over independent runs. One run falls within `reach` of the truth, but for FALSE_ALARMS.

    `bias` is what a method that is right only in the limit is allowed on top.
    """

    mean: FloatArray
    reach: FloatArray
    runs: int
    bias: float | FloatArray = 0.0

    @classmethod
    def of(cls, rows: FloatArray, bias: float | FloatArray = 0.0) -> Self:
        # Student's quantile, since the spread is itself estimated, with Bonferroni's share for each number.
        quantile = stdtrit(len(rows) - 1, 1 - FALSE_ALARMS / (2 * rows[0].size))
        return cls(rows.mean(axis=0), quantile * rows.std(axis=0, ddof=1), len(rows), bias)

    def __getitem__(self, index: Any) -> "Measured":
        bias = np.broadcast_to(self.bias, self.mean.shape)
        return Measured(self.mean[index], self.reach[index], self.runs, bias[index])

    @property
    def tolerance(self) -> FloatArray:
        """For the mean against an exact value."""
        return self.reach / float(np.sqrt(self.runs)) + self.bias

    @property
    def tolerance_for_one_run(self) -> FloatArray:
        """For the mean against a paper's single run of the same size."""
        return self.reach * float(np.sqrt(1 + 1 / self.runs))

    def agrees(self, exact: ArrayLike, exact_error: ArrayLike = 0.0) -> bool:
        return near(self.mean, exact, np.add(self.tolerance, exact_error))

    def text(self, digits: int = 3) -> str:
        pairs = zip(np.ravel(self.mean), np.ravel(self.tolerance), strict=True)
        return ", ".join(f"{listed(mean, digits)}\u00a0±\u00a0{room:.{digits}f}" for mean, room in pairs)


def round_figure(value: ArrayLike, printed: ArrayLike, step: float, noise: FloatArray) -> Status:
    """For a figure that is rounded to a multiple of `step`. It is rough if it takes a whole step to reach."""
    if near(value, printed, noise + step / 2):
        return Status.REPRODUCES
    return Status.ROUGHLY if near(value, printed, noise + step) else Status.FAILS


def flags(share: float, runs: int) -> np.ndarray[Any, np.dtype[np.bool_]]:
    """A share of the runs, as the yes or no of each that `order` compares."""
    return np.arange(runs) < round(share * runs)
