"""Charts of PMC on the contingency table's posterior."""

from dataclasses import replace

import numpy as np

from pmc_core.arrays import midpoints
from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.pmc import pmc_charts
from pmc_core.lessons.pmc.kernel_handles import add_kernels
from pmc_core.problems.contingency import log_likelihood
from pmc_core.problems.problem import binned_density
from pmc_core.viz.board import Board, Panel, iteration_captions
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import INK, algorithm_style
from pmc_core.viz.tables import truth_table
from pmc_core.viz.target_charts import add_cloud, marginal_chart, target_chart

from .experiment import EXPERIMENT, LIKELIHOOD_EDGES, WEIGHT_LEVELS, ContingencyOutcome


def draw(result: ContingencyOutcome) -> Board:
    setup, problem, colour = result.setup, result.setup.problem, algorithm_style(result.weighting)[0]
    frames, names = np.arange(setup.iterations + 1), problem.target.names
    marginals = [
        marginal_chart(problem, j, edges, np.array(result.marginals.heights[j]), colour)
        for j, edges in enumerate(result.marginals.edges)
    ]
    pairs = []
    for pair in ((0, 1), (0, 2), (1, 2)):
        title = f"{names[pair[0]]} and {names[pair[1]]}"
        pairs.append(
            target_chart(
                f"particles-{pair[0] + 1}-{pair[1] + 1}",
                title,
                problem,
                pair,
                1,
                note="resampled, on the exact shading",
            )
        )
        add_cloud(
            pairs[-1], result.clouds, np.ones(result.clouds.shape[:2]), pair=pair, colour=colour, most=5000
        )
    edges = LIKELIHOOD_EDGES
    exact = binned_density(log_likelihood(problem.draws), None, edges)
    likelihood = Chart(
        "likelihood", "Log-likelihood", Axis("log-likelihood"), Axis("", (0, 1.6 * exact.max())), width=5
    )
    likelihood.histogram(edges, result.likelihoods, colour, "weighted sample")
    likelihood.line(midpoints(edges), exact, INK, "truth", width=1.5)
    cdf = Chart(
        "weight-cdf",
        "The weights' CDF",
        Axis("weight ÷ average weight", log=True),
        Axis("share of particles", (0, 1.03)),
    )
    cdf.line(WEIGHT_LEVELS, result.weight_cdfs, colour)
    limit = setup.objective().limit_path(result.weighting, setup.alpha, setup.iterations)
    shown = [name if limit[:, d].max() > 0.15 else "" for d, name in enumerate(setup.names)]
    shares = pmc_charts.alpha_chart("alpha", "Kernel shares α", shown, result.alphas, limit, frames, width=5)
    assert result.sample is not None
    add_kernels(pairs[0], setup, result.alphas, handles=False)
    lines = [
        f"The largest share is {alpha.max():.0%}, for {setup.names[alpha.argmax()]}."
        if t
        else f"The {len(alpha)} kernels start with equal shares. Each outline is one of them."
        for t, alpha in enumerate(result.alphas)
    ]
    screens: list[list[Panel]] = [
        [replace(pairs[0], width=7, rows=2), shares, likelihood],
        [*marginals, *pairs[1:], cdf],
        [truth_table(result.sample, problem)],
    ]
    return Board(screens, iteration_captions(frames), narration=lines)


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=(
        "particles-1-2",
        "alpha",
        "likelihood",
        "marginal-1",
        "marginal-2",
        "marginal-3",
        "particles-1-3",
        "particles-2-3",
        "weight-cdf",
        "estimates",
    ),
)
