"""Malefaki and Iliopoulos's example, and the settings that its three lessons share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Gaussian
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.tails import weight_bound
from pmc_core.densities.target import as_target
from pmc_core.jump.markov import mirrored_distributions, mirrored_states
from pmc_core.jump.process import Process, jump_states
from pmc_core.jump.schemes import METROPOLIS, SCHEMES
from pmc_core.jump.theory import Discretised
from pmc_core.lessons.kit.experiment import limit_work
from pmc_core.lessons.kit.settings import SEED, Integer, Real, Settings

TARGET = Mixture([1 / 3] * 3, [Gaussian(0, 9), Gaussian(5, 1), Gaussian(15, 4)])
EDGES = np.linspace(-20, 30, 501)
# The number of cells to add on the left, to make the grid symmetric about 0.
_MIRRORED = int((-EDGES[0] + 1e-9 < EDGES).sum())
# The charts show every eighth edge, over the range that holds the target's mass.
SHOWN = slice(84, 437, 8)
SOJOURN_LABELS = {
    "deterministic": "Deterministic",
    "exponential": "Exponential",
    "sahu-zhigljavsky": "Sahu-Zhigljavsky",
    "gasemyr": "Gåsemyr",
}
LABELS = SOJOURN_LABELS | {METROPOLIS: "Metropolis-Hastings"}
OTHER_SCHEMES = {"gamma": "Gamma, shape 2", "poisson": "Poisson"}
SCALE = Real("Scale", "Of the proposal, which is centred on 0. The paper's is 10.", 1, 40, 0.5)
KAPPA = Real("κ", "A draw of weight w is held for κw on average.", 0.05, 5, 0.05)


class PathSettings(Settings):
    scale: float = SCALE.default(10.0)
    kappa: float = KAPPA.default(1.0)
    horizon: int = Integer("Last time t", "How long the paths are followed.", 1, 60).default(10)
    paths: int = Integer("Paths", "Independent copies of the process.", 100, 100_000, 5000).default(10_000)
    seed: int = SEED.default(1)


@dataclass(frozen=True, eq=False)
class Example:
    """The paper's target with one proposal. With `beta` below 1, exponential sojourns have Markov draws."""

    proposal: Distribution
    kappa: float
    beta: float = 1.0

    @cached_property
    def grid(self) -> Discretised:
        return Discretised(TARGET, self.proposal, EDGES)

    @cached_property
    def process(self) -> Process:
        return Process(as_target(TARGET), self.proposal, self.kappa)

    @cached_property
    def bound(self) -> float:
        return weight_bound(TARGET, self.proposal)

    def distributions(self, scheme: str, times: FloatArray) -> FloatArray:
        if scheme == METROPOLIS:
            return self.grid.metropolis_distributions(times)
        if not self._is_markov(scheme):
            return self.grid.distributions(SCHEMES[scheme], self.kappa, times)
        grid = Discretised(TARGET, self.proposal, np.append(-EDGES[: -_MIRRORED - 1 : -1], EDGES))
        distributions = mirrored_distributions(grid, self.beta, self.kappa, times)
        distributions[:, -1] += distributions[:, :_MIRRORED].sum(axis=1)
        return distributions[:, _MIRRORED:]

    def _is_markov(self, scheme: str) -> bool:
        return scheme == "exponential" and self.beta < 1

    def rate(self, scheme: str) -> float:
        """Return r such that the distance at time t is at most rᵗ, or NaN if there is no bound."""
        if scheme == METROPOLIS:
            return 1 - 1 / self.bound if np.isfinite(self.bound) else np.nan
        return SCHEMES[scheme].rate(self.kappa * self.bound / (self.beta if self._is_markov(scheme) else 1))

    def states(
        self, scheme: str, times: FloatArray, paths: int, rng: np.random.Generator, stationary: bool = False
    ) -> FloatArray:
        """Simulate Y at `times`, with shape (times, paths)."""
        limit_work(
            paths * self.process.jumps_per_path(times[-1], rng),
            "the number of jumps on all paths, which grows with t ÷ κ,",
            2e7,
        )
        if self._is_markov(scheme):
            return mirrored_states(self.process, self.beta, times, paths, rng)
        return jump_states(
            TARGET,
            self.proposal,
            times,
            n_paths=paths,
            scheme=scheme,
            kappa=self.kappa,
            stationary=stationary,
            seed=rng,
        )[..., 0].T


def is_discrete(scheme: str) -> bool:
    return scheme == METROPOLIS or SCHEMES[scheme].discrete


def cell_frequencies(states: FloatArray) -> FloatArray:
    """Return the fraction of each row of states in each cell. The last cell takes whatever lies outside."""
    counts = np.array([np.histogram(row, len(EDGES) - 1, (EDGES[0], EDGES[-1]))[0] for row in states])
    inside = counts / states.shape[1]
    return np.column_stack([inside, 1 - inside.sum(axis=1)])


def kolmogorov(distributions: FloatArray, others: FloatArray) -> FloatArray:
    """Return the Kolmogorov distance between probabilities on the grid."""
    values: FloatArray = np.abs(np.cumsum(distributions - others, axis=-1)).max(axis=-1)
    return values


def sampling_noise(paths: int) -> float:
    """Return the Kolmogorov distance that sampling error alone exceeds about once in 10,000 tries."""
    return float(2.23 / np.sqrt(paths))
