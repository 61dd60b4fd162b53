"""Two samplers that are raced only for comparison. Each does all of its work at the start."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.elliptical import StudentT
from pmc_core.diagnostics.lost_mass import check_isolated_points
from pmc_core.diagnostics.run import Run, RunWarning
from pmc_core.mcmc.adaptive import adaptive_chains, split_r_hat
from pmc_core.samplers.protocol import Records, Rng, Sampler
from pmc_core.weights.sample import WeightedSample, importance_sample

CHAINS, LARGEST_R_HAT = 8, 1.05


class Draws(NamedTuple):
    sample: WeightedSample
    r_hat: float = 1.0


@dataclass(frozen=True, eq=False)
class PlainSampling(Sampler[Draws, Run]):
    """Importance sampling from the start, with no adaptation."""

    initial: StudentT
    n: int
    n_steps = 0

    @classmethod
    def for_budget(cls, start: StudentT, budget: int, rng: Rng) -> Self:
        return cls(start, budget)

    def start(self, target: CountedTarget, rng: Rng) -> Draws:
        return Draws(importance_sample(target, self.initial, self.n, rng))

    def step(self, state: Draws, target: CountedTarget, rng: Rng) -> Draws:
        return self.start(target, rng)


class AdaptiveMetropolis(PlainSampling):
    """The later halves of several chains, with equal weights. They give no evidence."""

    def start(self, target: CountedTarget, rng: Rng) -> Draws:
        steps, mean, root = self.n // CHAINS, self.initial.mean, self.initial.root
        # The chains' first steps have unit size, so they run in the start's units.
        tries = CHAINS if np.isinf(target.bounds).all() else 100 * CHAINS
        starts = self.initial.spherical_draws(tries, rng).T
        # A chain that starts outside the bounds accepts every move, and so widens its steps without end.
        gaps = (mean + starts @ root.T)[:, :, None] - target.bounds
        starts = starts[np.argsort((gaps * [1, -1] <= 0).any(axis=(1, 2)), kind="stable")[:CHAINS]]
        states = adaptive_chains(lambda units: target.logpdf(mean + units @ root.T), starts, steps, rng)
        points = mean + states[steps // 2 :].reshape(-1, target.dim) @ root.T
        sample = WeightedSample(points, np.zeros(len(points)), names=target.names)
        return Draws(sample, split_r_hat(states[steps // 2 :]))

    def check(self, state: Draws, records: Records, target: CountedTarget, rng: Rng) -> list[RunWarning]:
        if state.r_hat <= LARGEST_R_HAT:
            return check_isolated_points(state.sample, target)
        text = f"The chains disagree: their split R̂ is {state.r_hat:.3g}, above {LARGEST_R_HAT}."
        return [RunWarning(text, "poor-mixing", state.r_hat, LARGEST_R_HAT)]
