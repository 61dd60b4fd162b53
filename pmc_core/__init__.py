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
    import plotly.graph_objects as go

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
    "figures",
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


def figures(
    run_or_report: "Run | WeightedSample | Report", *, frame: int | None = None
) -> "dict[str, go.Figure]":
    """Return the charts and tables of a result as plotly figures, to restyle or to print.

    They are the ones that `show` plays, stopped at one frame, and hold the numbers in full precision.

    Parameters
    ----------
    run_or_report : Run, WeightedSample or the result of `run_lesson`
        What to draw.
    frame : int, optional
        The player's frame to draw, counted from 0. The default is the last. In a run whose last step is T,
        frame k is step k if T is at most 60. A longer run has 61 frames, and frame k is the step nearest to
        k T / 60. A figure that depends on the frame names its step under its title.

    Returns
    -------
    dict of str to plotly.graph_objects.Figure
        The figures by name. Every run and sample has "summary" and "marginal-1". A run of `run_pmc` also has
        "particles", "alpha", "ess", "weights" and "proportions". The command ``pmc-lab presets`` lists the
        names of each lesson.

    Raises
    ------
    PmcError
        If the result has no such frame, or is of another type.

    Examples
    --------
    The figure "alpha" has one trace for each kernel, which ends at the frame.

    >>> kernels = [pmc.RandomWalk(pmc.Gaussian(0, 1)), pmc.RandomWalk(pmc.Gaussian(0, 25))]
    >>> target, start = pmc.Gaussian(3, 1), pmc.StudentT(0, 9, 4)
    >>> run = pmc.run_pmc(target, kernels, start, n_particles=2000, n_iterations=8, seed=1)
    >>> figure = pmc.figures(run, frame=5)["alpha"]
    >>> [trace.name for trace in figure.data]
    ['kernel 1', 'kernel 2']
    >>> figure.data[0].y.tolist() == run.alphas[:6, 0].tolist()
    True
    """
    from pmc_core.publish.run_boards import board_of
    from pmc_core.viz.figures.board import board_figures

    return board_figures(board_of(run_or_report, "figures"), frame)
