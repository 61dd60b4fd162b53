"""The settings that the AMIS lessons share, and the one way that they run a sampler."""

from collections.abc import Iterator

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Gaussian, StudentT
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.truncated import TruncatedGaussian
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.experiment import Progress, limit_work, tracked
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Real, Settings, Text
from pmc_core.problems import boxed
from pmc_core.samplers.adaptive import Stage
from pmc_core.samplers.amis.logistic import logistic_start
from pmc_core.samplers.amis.sampler import Amis
from pmc_core.samplers.mixture_pmc.sampler import MixturePmc
from pmc_core.text import parse_point

LABELS = {"naive": "Naive", "original": "Original", "modified": "Modified", "mixture-pmc": "Mixture PMC"}
MAX_MIXTURE_ITERATIONS = 8
_GROWTH = {"linear": 1, "constant": 0, "quadratic": 2}


class AmisSettings(Settings):
    target: str = Choice(
        "Target", "Each lives on a box, where quadrature gives the truth.", boxed.LABELS
    ).default("banana-2")
    family: str = Choice(
        "Proposal",
        "The paper's is truncated to the box, and has no correlations. Mixture PMC never truncates.",
        {
            "truncated": "Truncated Gaussian",
            "gaussian": "Gaussian",
            "student": "Student, 3 df",
            "logistic": "Logistic start, then Student",
        },
    ).default("truncated")
    stages: int = Integer("Stages T", "The paper uses 45.", 2, 60).default(12)
    n: int = Integer("First size N", "Draws in the first stage.", 20, 5000, 50).default(100)
    growth: str = Choice(
        "Later sizes", "Draws in stage t.", {"linear": "N t", "constant": "N", "quadratic": "N t²"}
    ).default("linear")
    inflation: float = Real(
        "Inflate the variance", "Multiplies each covariance that AMIS fits.", 1, 4
    ).default(1.0)
    components: int = Integer("Components", "Of mixture PMC.", 1, 10).default(5)
    centre: str = Text(
        "First proposal's centre", "Two numbers. Blank means the box's middle.", parse_point
    ).default("")
    spread: float = Real(
        "First proposal's spread", "At 1, its sd is a quarter of the box's side.", 0.05, 2, 0.05
    ).default(1.0)
    seed: int = SEED.default(1)

    def matters(self, name: str) -> bool:
        return name not in {"centre", "spread"} or self.family != "logistic"

    def dependents(self, name: str) -> tuple[str, ...]:
        return ("centre",) if name in {"target", "family"} else ()

    def location_and_scale(self) -> tuple[FloatArray, FloatArray]:
        """Return the first proposal's centre and variances. The logistic start ignores them."""
        bounds = boxed.boxed(self.target).target.bounds
        centre, variances = bounds.mean(axis=1), (np.ptp(bounds, axis=1) / 4) ** 2
        if not self.matters("centre"):
            return centre, variances
        centre[:2] = parse_point(self.centre) or centre[:2]
        if (centre < bounds[:, 0]).any() or (centre > bounds[:, 1]).any():
            sides = " and ".join(f"from {low:g} to {high:g}" for low, high in bounds[:2])
            raise PmcError(f"The first proposal's centre must lie in this target's box: {sides}.")
        return centre, variances * self.spread**2

    @property
    def sizes(self) -> list[int]:
        return [self.n * t ** _GROWTH[self.growth] for t in range(1, self.stages + 1)]

    def limit(self, runs: int) -> None:
        limit_work(sum(self.sizes), "the number of draws in a run", 500_000)
        limit_work(
            (sum(self.sizes) + 5000) * self.stages * runs * (2 + boxed.boxed(self.target).target.dim),
            "draws × stages × runs × dimension",
            2.5e9,
        )

    def start(self, rng: np.random.Generator) -> Distribution:
        target = boxed.boxed(self.target).target
        centre, variances = self.location_and_scale()
        if self.family == "logistic":
            return logistic_start(target, n_particles=500, seed=rng)
        if self.family == "truncated":
            return TruncatedGaussian(centre, variances, target.bounds)
        return self._untruncated(centre, variances)

    def _untruncated(self, centre: FloatArray, variances: FloatArray) -> Gaussian | StudentT:
        is_gaussian = self.family in {"truncated", "gaussian"}
        return Gaussian(centre, variances) if is_gaussian else StudentT(centre, variances, 3)

    def run(
        self, sampler: str, start: Distribution, rng: np.random.Generator, progress: Progress
    ) -> Iterator[Stage]:
        target = boxed.boxed(self.target).target
        if sampler != "mixture-pmc":
            amis = Amis(start, self.sizes, sampler, self.inflation)
            return tracked(amis.states(target, rng), self.stages, progress)
        # It keeps only its last iteration, so it spends the same budget on fewer, larger ones.
        iterations, (middle, variances) = min(self.stages, MAX_MIXTURE_ITERATIONS), self.location_and_scale()
        centres = (start.sample(self.components, rng) + middle) / 2
        shares = np.full(self.components, 1 / self.components)
        mixture = Mixture(shares, [self._untruncated(centre, variances) for centre in centres])
        pmc = MixturePmc(mixture, sum(self.sizes) // iterations, iterations - 1)
        return tracked(pmc.states(target, rng), iterations, progress)
