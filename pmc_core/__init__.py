"""Adaptive importance sampling on numpy. Points are (n, d) arrays and weights are kept in logs."""

from typing import TYPE_CHECKING

from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Gaussian, StudentT
from pmc_core.densities.kernels import Independent, RandomWalk
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.target import Target
from pmc_core.densities.truncated import TruncatedGaussian
from pmc_core.diagnostics.run import Run, RunWarning
from pmc_core.errors import PmcError, PmcWarning
from pmc_core.filtering.experts import Experts
from pmc_core.filtering.filter import run_filter
from pmc_core.filtering.linear import LinearGaussianModel
from pmc_core.filtering.model import StateSpaceModel
from pmc_core.fitting.compare import compare
from pmc_core.fitting.fit import fit
from pmc_core.fitting.result import Fit
from pmc_core.jump.process import jump_states
from pmc_core.samplers.amis.logistic import logistic_start
from pmc_core.samplers.amis.sampler import run_amis
from pmc_core.samplers.dm_pmc import run_dm_pmc
from pmc_core.samplers.mixture_pmc.sampler import run_mixture_pmc
from pmc_core.samplers.pmc.sampler import iterate_pmc, run_pmc
from pmc_core.samplers.smc.sampler import run_smc
from pmc_core.tables.read import read_table
from pmc_core.weights.resampling import resample
from pmc_core.weights.sample import WeightedSample

if TYPE_CHECKING:
    from pmc_core.lessons.kit.lesson import Report
    from pmc_core.publish.notebook import Shown

__all__ = [
    "Distribution",
    "Experts",
    "Fit",
    "Gaussian",
    "Independent",
    "LinearGaussianModel",
    "Mixture",
    "PmcError",
    "PmcWarning",
    "RandomWalk",
    "Run",
    "RunWarning",
    "StateSpaceModel",
    "StudentT",
    "Target",
    "TruncatedGaussian",
    "WeightedSample",
    "compare",
    "fit",
    "iterate_pmc",
    "jump_states",
    "logistic_start",
    "read_table",
    "resample",
    "run_amis",
    "run_dm_pmc",
    "run_filter",
    "run_mixture_pmc",
    "run_pmc",
    "run_smc",
    "show",
]


def show(run: "Run | WeightedSample | Report") -> "Shown":
    """Return the player for a result, which a notebook displays.

    Parameters
    ----------
    run : Run, WeightedSample or the result of `run_lesson`
        What to show. A run plays step by step, under its verdict.

    Returns
    -------
    object
        Outside a notebook, write its `html` to a file and open that. The page works offline.

    Examples
    --------
    >>> run = pmc.run_amis(pmc.Gaussian(3, 1), pmc.StudentT(0, 9, 4), sizes=[1000] * 3, seed=1)
    >>> "No sign of trouble" in pmc.show(run).html
    True
    """
    from pmc_core.publish.notebook import shown

    return shown(run)
