"""The settings of the mixture-means model, which two lessons share."""

from dataclasses import dataclass

from pmc_core.densities.elliptical import Gaussian
from pmc_core.densities.kernels import RandomWalk
from pmc_core.experiments.problems.mixture_means import WALK_VARIANCES, MixtureMeans, simulated
from pmc_core.experiments.settings import Integer, Real, Settings

MOST_OBSERVATIONS = 2000
SHARE = Real(
    "Share p of the first component",
    "At 0.5 the two modes are equal; further away, one of them is false.",
    0.05,
    0.95,
    0.01,
)
OBSERVATIONS = Integer("Observations", "Simulated with means 0 and 2.5, and sd 1.", 10, MOST_OBSERVATIONS, 10)


@dataclass(frozen=True)
class MixtureSettings(Settings):
    share: float = SHARE.default(0.7)
    observations: int = OBSERVATIONS.default(500)

    def model(self) -> MixtureMeans:
        return simulated(self.observations, self.share)


def mixture_kernels(model: MixtureMeans) -> list[RandomWalk]:
    return [RandomWalk(Gaussian([0, 0], variance * model.sd**2)) for variance in WALK_VARIANCES]
