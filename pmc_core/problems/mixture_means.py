"""The posterior of the two means of a normal mixture. Swapping their roles gives a second mode."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from pmc_core.arrays import LOG_2PI, FloatArray, blocks
from pmc_core.densities.elliptical import Gaussian, StudentT
from pmc_core.densities.target import Target
from pmc_core.problems.kernel_specs import gaussian_walks
from pmc_core.problems.problem import Grid, Problem

TRUE_MEANS = np.array([0.0, 2.5])
# In units of the components' variance.
PRIOR_VARIANCE = 10.0
MAX_CELLS = 400
WALK_VARIANCES = (0.01, 0.05, 0.1, 2, 5)


@dataclass(frozen=True, eq=False)
class MixtureMeans:
    """The model data ~ share · N(μ₁, sd²) + (1 − share) · N(μ₂, sd²), with normal priors at `centre`."""

    data: FloatArray
    share: float
    sd: float = 1.0
    centre: float = 0.0

    def standardised(self, values: FloatArray) -> FloatArray:
        return (values - self.centre) / self.sd

    def logpdf(self, points: FloatArray) -> FloatArray:
        y, means = self.standardised(self.data), self.standardised(points)
        # Each component's log term is linear in y, once the common −y²/2 is set aside.
        offsets = np.log([self.share, 1 - self.share]) - means**2 / 2
        log_prior = -(means**2).sum(axis=1) / (2 * PRIOR_VARIANCE)
        values = len(y) * offsets[:, 0] + y.sum() * means[:, 0] + log_prior
        for block in blocks(len(points), 16_384 // len(y)):
            odds = np.diff(means[block]) * y + np.diff(offsets[block])
            values[block] += (np.maximum(odds, 0) + np.log1p(np.exp(-np.abs(odds)))).sum(axis=1)
        constant = y @ y / 2 + (len(y) + 2) * (LOG_2PI / 2 + np.log(self.sd)) + np.log(PRIOR_VARIANCE)
        logs: FloatArray = values - constant
        return logs

    @cached_property
    def target(self) -> Target:
        return Target(self.logpdf, 2, names=["μ₁", "μ₂"])

    @cached_property
    def box(self) -> FloatArray:
        low, high = np.quantile(self.data, [0.02, 0.98])
        margin = 4 * self.sd / np.sqrt(len(self.data))
        return np.array([[low - margin, high + margin]] * 2)

    @property
    def grid_size(self) -> float:
        """The grid size that makes cells as wide as a mode's sd, which is ample for the midpoint rule."""
        larger_group = len(self.data) * max(self.share, 1 - self.share)
        return float(np.ptp(self.box[0]) * np.sqrt(larger_group) / self.sd)

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.logpdf, self.box, int(np.clip(self.grid_size, 70, MAX_CELLS)))

    @cached_property
    def initial(self) -> Gaussian:
        return Gaussian(self.box.mean(axis=1), (np.ptp(self.box[0]) / 4) ** 2)

    @cached_property
    def main_side(self) -> bool:
        """Whether the heavier mode has μ₁ < μ₂."""
        return bool(self.grid.masses.ravel() @ (np.diff(self.grid.points)[:, 0] > 0) >= 0.5)

    def in_second_mode(self, points: FloatArray) -> FloatArray:
        """Return 1 for points on the lighter side of the diagonal, and 0 for the others."""
        values: FloatArray = ((points[..., 0] < points[..., 1]) != self.main_side).astype(float)
        return values

    @cached_property
    def second_mode(self) -> FloatArray:
        """The mirror image of the highest point, which lies in the second mode's basin."""
        return self.grid.points[self.grid.masses.argmax(), ::-1]

    @cached_property
    def second_mass(self) -> float:
        sides = np.where(np.diff(self.grid.points)[:, 0] == 0, 0.5, self.in_second_mode(self.grid.points))
        return float(self.grid.masses.ravel() @ sides)


@lru_cache(maxsize=8)
def simulated(size: int, share: float) -> MixtureMeans:
    """Return the model with data that we simulate, since the slides print none."""
    rng = np.random.default_rng(0)
    return MixtureMeans(TRUE_MEANS[(rng.random(size) > share).astype(int)] + rng.standard_normal(size), share)


def slides_problem() -> Problem:
    """Return the slides' problem. Its second mode is negligible, so a grid on the first is the truth."""
    model = simulated(500, 0.7)
    grid = Grid(model.logpdf, TRUE_MEANS[:, None] + np.outer([0.6, 0.9], [-1, 1]), 100)
    return Problem(
        model.target,
        grid.transport,
        grid.mean,
        grid.std,
        StudentT([1, 1], 2, 5),
        gaussian_walks(*WALK_VARIANCES),
        log_evidence=grid.log_evidence,
        cost=100,
        quick_logpdf=grid.interpolated,
    )
