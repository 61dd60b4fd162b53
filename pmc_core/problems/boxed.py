"""Targets on a bounded box, with the distances by which Marin et al. score a weighted sample."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.target import Target
from pmc_core.problems import genetics
from pmc_core.problems.problem import Grid
from pmc_core.problems.shapes import banana_logpdf

LABELS = {
    "banana-2": "Banana",
    "banana-5": "Banana in 5-d",
    "banana-10": "Banana in 10-d",
    "genetics": "Genetics (our stand-in)",
}
DISTANCES = ("Cramér-von Mises", "L2", "L∞")
CELLS, _FINER = 100, 4


@dataclass(frozen=True, eq=False)
class Boxed:
    """A target on a box, with quadrature for its first two coordinates, which are independent of the rest."""

    target: Target

    @cached_property
    def grid(self) -> Grid:
        padding = [(0, 0), (0, self.target.dim - 2)]
        return Grid(lambda x: self.target.logpdf(np.pad(x, padding)), self.target.bounds[:2], CELLS * _FINER)

    @cached_property
    def masses(self) -> FloatArray:
        values: FloatArray = self.grid.masses.reshape(CELLS, _FINER, CELLS, _FINER).sum(axis=(1, 3))
        return values

    def cell_masses(self, points: FloatArray, weights: FloatArray) -> FloatArray:
        across, up = (
            np.clip((points[:, j] - low) / (high - low) * CELLS, 0, CELLS - 1).astype(np.intp)
            for j, (low, high) in enumerate(self.grid.box)
        )
        return np.bincount(across * CELLS + up, weights, CELLS**2).astype(float).reshape(CELLS, CELLS)

    def distances(self, points: FloatArray, weights: FloatArray) -> FloatArray:
        """Return the DISTANCES between the sample's joint distribution function and the true one."""
        errors = (self.cell_masses(points, weights) - self.masses).cumsum(axis=0).cumsum(axis=1)
        return np.array([(self.masses * errors**2).sum(), np.sqrt((errors**2).mean()), np.abs(errors).max()])


@cache
def boxed(name: str) -> Boxed:
    if name == "genetics":
        return Boxed(Target(genetics.log_likelihood, 2, names=["θ", "M"], bounds=genetics.BOX))
    dim = int(name.removeprefix("banana-"))
    return Boxed(Target(banana_logpdf, dim, bounds=[(-40, 40), (-50, 10), *[(-5, 5)] * (dim - 2)]))
