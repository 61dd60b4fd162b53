"""Adaptive importance sampling on numpy. Points are (n, d) arrays and weights are kept in logs."""

from pmc_core.densities.elliptical import Gaussian, StudentT
from pmc_core.densities.kernels import Independent, RandomWalk
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.target import Target
from pmc_core.errors import PmcError
from pmc_core.jump.process import jump_states
from pmc_core.pmc.loop import iterate_pmc
from pmc_core.pmc.run import run_pmc
from pmc_core.weights.resampling import resample
from pmc_core.weights.sample import WeightedSample

__all__ = [
    "Gaussian",
    "Independent",
    "Mixture",
    "PmcError",
    "RandomWalk",
    "StudentT",
    "Target",
    "WeightedSample",
    "iterate_pmc",
    "jump_states",
    "resample",
    "run_pmc",
]
