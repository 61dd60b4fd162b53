"""The significance test that a lesson must pass to say that one method is better than another."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from pmc_core.arrays import FloatArray

# The probability of claiming a difference between two methods that are equal.
SIGNIFICANCE_LEVEL = 0.01


@dataclass(frozen=True)
class Difference:
    """A difference of two means.

    `gap` is the first minus the second, and `error` its standard error. It is significant beyond ± `margin`.
    """

    gap: float
    error: float
    margin: float

    @property
    def first_is_lower(self) -> bool:
        return self.gap < -self.margin

    @property
    def first_is_higher(self) -> bool:
        return self.gap > self.margin

    def sentence(self, if_lower: str, if_higher: str, measure: str) -> str:
        """Return the clause that is true, or "too close to call", with the gap in `measure`."""
        clause = if_lower if self.first_is_lower else if_higher if self.first_is_higher else ""
        size = f"{abs(self.gap):.2g} ± {self.error:.2g}" if np.isfinite(self.error) else "not measurable"
        return f"{clause or 'That is too close to call'} (the gap in {measure} is {size})."


def _replicates(values: ArrayLike) -> FloatArray:
    """Return the replicates as floats.

    One success and one failure are added to booleans, so that their variance is not 0 (Agresti-Caffo).
    """
    array = np.asarray(values)
    return np.append(array, [0.0, 1.0]) if array.dtype == bool else array.astype(float)


def compare_means(first: ArrayLike, second: ArrayLike, *, paired: bool = False) -> Difference:
    """Compare two methods by Welch's t-test on independent replicates, or by a paired t-test.

    Pass errors as logs, since they are skewed.
    """
    groups = (
        [np.subtract(first, second, dtype=float)] if paired else [_replicates(first), _replicates(second)]
    )
    gap = float(groups[0].mean() if paired else groups[0].mean() - groups[1].mean())
    sizes = np.array([len(group) for group in groups])
    if sizes.min() < 2 or not np.isfinite(gap):
        return Difference(gap, np.inf, np.inf)
    variances = np.array([group.var(ddof=1) for group in groups]) / sizes
    if not (error := float(np.sqrt(variances.sum()))):
        return Difference(gap, 0, 0)
    freedom = 1 / ((variances / error**2) ** 2 / (sizes - 1)).sum()
    return Difference(gap, error, error * float(stdtrit(freedom, 1 - SIGNIFICANCE_LEVEL / 2)))
