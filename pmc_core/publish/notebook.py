"""The player for any run of the library, in a notebook."""

from dataclasses import dataclass

import numpy as np

from pmc_core.errors import PmcError
from pmc_core.filtering.filter import FilterRun
from pmc_core.fitting.fit import Fit
from pmc_core.lessons.kit.lesson import Report
from pmc_core.publish.export import lesson_page
from pmc_core.samplers.adaptive import AdaptiveRun
from pmc_core.samplers.dm_pmc import DmPmcRun
from pmc_core.samplers.pmc.run import PmcRun
from pmc_core.samplers.smc.run import SmcRun
from pmc_core.viz import weight_charts
from pmc_core.viz.board import Board, frames_of, iteration_captions
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.corner import MOST_SHOWN, sample_screens, summary_table
from pmc_core.viz.palette import BLUE, kernel_style
from pmc_core.viz.payload import payload
from pmc_core.viz.standalone import framed, player_host, standalone_page
from pmc_core.viz.target_charts import add_cloud
from pmc_core.weights.sample import WeightedSample


@dataclass(frozen=True, repr=False)
class Shown:
    """A notebook displays it. Elsewhere, write `html` to a file and open that."""

    html: str

    def _repr_html_(self) -> str:
        return framed(self.html)

    def __repr__(self) -> str:
        return "<PMC Lab player. In a notebook, trust or rerun the cell. Elsewhere, save .html to a file.>"


def _pmc_board(run: PmcRun) -> Board:
    frames, steps, names = frames_of(len(run.alphas)), np.arange(len(run.alphas)), run.sample.names
    series = [weight_charts.Series("", BLUE, "circle", run.history)]
    low, high = run.sample.mean() + np.outer([-4, 4], run.sample.std())
    y = Axis(names[1], (low[1], high[1])) if len(names) > 1 else Axis("", (0, 1), hidden=True)
    cloud = Chart("Particles", Axis(names[0], (low[0], high[0])), y, width=6)
    add_cloud(
        cloud,
        series[0].by_frame("cloud", frames),
        series[0].by_frame("cloud_weights", frames),
        run.cloud_kernels[frames],
    )
    alpha = Chart("Kernel shares α", Axis("iteration"), Axis("", (0, 1)), width=6)
    for k, shares in enumerate(run.alphas.T):
        alpha.line(
            steps, shares, kernel_style(k)[0], f"kernel {k + 1}", symbol=kernel_style(k)[1], reveal=frames + 1
        )
    weights = [
        draw(series, frames)
        for draw in (weight_charts.ess_chart, weight_charts.histogram_chart, weight_charts.proportions_chart)
    ]
    return Board([[cloud, alpha, *weights], [summary_table(run.sample)]], iteration_captions(frames))


def _stepped_board(run: AdaptiveRun | DmPmcRun | SmcRun | FilterRun) -> Board:
    frames, steps = frames_of(len(run.ess)), np.arange(len(run.ess))
    ess = Chart("Effective sample size", Axis("step"), Axis("ESS"), width=6)
    ess.line(steps, run.ess, BLUE, reveal=frames + 1)
    captions = [f"Step {step}" for step in frames]
    if not isinstance(run, FilterRun):
        return Board([*sample_screens(run.sample, BLUE), [ess]], captions)
    charts = []
    for name, mean, std in zip(run.sample.names[:MOST_SHOWN], run.means.T, run.stds.T, strict=False):
        charts.append(Chart(f"{name} ± 2 sd", Axis("step"), Axis(""), width=6))
        charts[-1].band(steps, mean - 2 * std, mean + 2 * std, BLUE, reveal=frames + 1)
        charts[-1].line(steps, mean, BLUE, reveal=frames + 1)
    panels = [*charts, ess]
    return Board([panels[start : start + 4] for start in range(0, len(panels), 4)], captions)


def shown(run: object) -> Shown:
    match run:
        case Report():
            return Shown(lesson_page(run, asks=False))
        case PmcRun():
            board = _pmc_board(run)
        case AdaptiveRun() | DmPmcRun() | SmcRun() | FilterRun():
            board = _stepped_board(run)
        case Fit():
            board = Board(sample_screens(run.sample, BLUE, None, not run.evidence_doubt, run.prior_driven))
        case WeightedSample():
            board = Board(sample_screens(run, BLUE))
        case _:
            raise PmcError(
                f"show needs a run, a fit, a sample or a lesson's report, not {type(run).__name__}."
            )
    return Shown(standalone_page("PMC Lab", player_host(payload(board), {}), [board]))
