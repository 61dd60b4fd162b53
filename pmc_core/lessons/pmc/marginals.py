"""A run's marginal histograms, iteration by iteration."""

from collections.abc import Iterable, Iterator

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.problems.problem import Problem, binned_density
from pmc_core.samplers.pmc.sampler import PmcState
from pmc_core.weights.sample import WeightedSample

MARGINALS_SHOWN, BINS = 3, 40


class Marginals:
    """Histograms of the first coordinates, one per sample added."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.edges = [np.linspace(low, high, BINS + 1) for low, high in problem.window[:MARGINALS_SHOWN]]
        self.heights: list[list[FloatArray]] = [[] for _ in self.edges]

    def add(self, sample: WeightedSample) -> None:
        for column, edges, heights in zip(sample.points.T, self.edges, self.heights, strict=False):
            heights.append(binned_density(column, sample.weights, edges))

    def watching(self, states: Iterable[PmcState]) -> Iterator[PmcState]:
        for state in states:
            self.add(state.sample)
            yield state
