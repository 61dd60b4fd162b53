"""A whole new sampler in one file: importance sampling that moves its proposal to the last weighted mean."""

from dataclasses import dataclass
from typing import NamedTuple

import pmc_core as pmc
from pmc_core.samplers.protocol import Sampler


class State(NamedTuple):
    sample: pmc.WeightedSample


@dataclass
class MeanShift(Sampler):
    initial: pmc.StudentT
    n: int
    n_steps: int = 2

    @classmethod
    def for_budget(cls, start, budget, rng):
        return cls(start, budget // 3)

    def start(self, target, rng):
        return self._draw(self.initial, target, rng)

    def step(self, state, target, rng):
        return self._draw(self.initial.with_parameters(state.sample.mean(), self.initial.scale), target, rng)

    def _draw(self, proposal, target, rng):
        points = proposal.sample(self.n, rng)
        return State(pmc.WeightedSample(points, target.logpdf(points) - proposal.logpdf(points)))
