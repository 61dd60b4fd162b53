"""The one rule by which a lesson may say that one method is better than another."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from pmc_core.arrays import FloatArray

# The chance of claiming an order between two methods that are equal.
FALSE_ORDERS = 0.01


@dataclass(frozen=True)
class Order:
    """`gap` is the first's mean less the second's, `error` its standard error, and `margin` what counts."""

    gap: float
    error: float
    margin: float

    @property
    def first_is_lower(self) -> bool:
        return self.gap < -self.margin

    @property
    def first_is_higher(self) -> bool:
        return self.gap > self.margin

    def words(self, if_lower: str, if_higher: str, measure: str) -> str:
        """The clause that is true, or "too close to call", with the gap in `measure` and its error."""
        clause = if_lower if self.first_is_lower else if_higher if self.first_is_higher else ""
        size = f"{abs(self.gap):.2g} ± {self.error:.2g}" if np.isfinite(self.error) else "not measurable"
        return f"{clause or 'That is too close to call'} (the gap in {measure} is {size})."


def _replicates(values: ArrayLike) -> FloatArray:
    """Yes-or-no results get one more of each, so that all or none still has an error (Agresti-Caffo)."""
    array = np.asarray(values)
    return np.append(array, [0.0, 1.0]) if array.dtype == bool else array.astype(float)


def order(first: ArrayLike, second: ArrayLike, *, paired: bool = False) -> Order:
    """Welch's test on independent replicates of each method. Pass errors as logs, since they are skewed.

    paired: the two go together one by one, as on the same data, and the pairs are independent.
    """
    groups = (
        [np.subtract(first, second, dtype=float)] if paired else [_replicates(first), _replicates(second)]
    )
    gap = float(groups[0].mean() if paired else groups[0].mean() - groups[1].mean())
    sizes = np.array([len(group) for group in groups])
    if sizes.min() < 2 or not np.isfinite(gap):
        return Order(gap, np.inf, np.inf)
    variances = np.array([group.var(ddof=1) for group in groups]) / sizes
    if not (error := float(np.sqrt(variances.sum()))):
        return Order(gap, 0, 0)
    freedom = 1 / ((variances / error**2) ** 2 / (sizes - 1)).sum()
    return Order(gap, error, error * float(stdtrit(freedom, 1 - FALSE_ORDERS / 2)))
