"""The contingency table."""

import numpy as np

from pmc_core.arrays import midpoints
from pmc_core.experiments import table
from pmc_core.experiments.problems.contingency import log_likelihood
from pmc_core.experiments.problems.problem import binned_density
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz import pmc_charts
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import INK, algorithm_style
from pmc_core.viz.tables import truth_table
from pmc_core.viz.target_charts import add_cloud, marginal_chart, target_chart


def draw(result: table.TableRun) -> Board:
    setup, problem, colour = result.setup, result.setup.problem, algorithm_style(result.weighting)[0]
    frames, names = np.arange(setup.iterations + 1), problem.target.names
    marginals = [
        marginal_chart(problem, j, edges, np.array(result.marginals.heights[j]), colour)
        for j, edges in enumerate(result.marginals.edges)
    ]
    pairs = []
    for pair in ((0, 1), (0, 2), (1, 2)):
        pairs.append(
            target_chart(
                f"{names[pair[0]]} and {names[pair[1]]}",
                problem,
                pair,
                1,
                note="resampled, on exact contours",
            )
        )
        add_cloud(
            pairs[-1], result.clouds, np.ones(result.clouds.shape[:2]), pair=pair, colour=colour, most=5000
        )
    edges = table.LIKELIHOOD_EDGES
    exact = binned_density(log_likelihood(problem.draws), None, edges)
    likelihood = Chart("Log-likelihood", Axis("log-likelihood"), Axis("", (0, 1.6 * exact.max())))
    likelihood.histogram(edges, result.likelihoods, colour, "weighted sample")
    likelihood.line(midpoints(edges), exact, INK, "truth", width=1.5)
    cdf = Chart(
        "The weights' CDF", Axis("weight ÷ average weight", log=True), Axis("share of particles", (0, 1.03))
    )
    cdf.line(table.WEIGHT_LEVELS, result.weight_cdfs, colour)
    limit = setup.landscape().limit_path(result.weighting, setup.alpha, setup.iterations)
    shown = [name if limit[:, d].max() > 0.15 else "" for d, name in enumerate(setup.names)]
    shares = pmc_charts.alpha_chart("Kernel shares α", shown, result.alphas, limit, frames)
    assert result.sample is not None
    panels = [*marginals, *pairs, likelihood, cdf, shares]
    return Board([*panels, truth_table(result.sample, problem)], pmc_charts.iteration_captions(frames))


LESSON = Lesson(
    name="contingency",
    page="contingency",
    question="Can PMC find its own scale?",
    intro="A Poisson model of a 2 × 2 table, with ten random walks whose variances "
    "span 26 orders of magnitude. "
    "Most are useless, and nobody tells the algorithm which. The exact posterior is known, "
    "so each picture can be checked.",
    settings=table.TableSettings,
    presets=table.PRESETS,
    run=table.run,
    draw=draw,
    prediction=Prediction(
        "Give the same ten kernels to the D-kernel. Does it keep a tenth of the particles on each?",
        "No: it too tends to end on the best scale, but by elimination. The other kernels would earn their "
        "shares through enormous weights that almost never occur at this N. "
        "Among kernels that all work, it cannot choose.",
        table.PRESETS["d-kernel"].changes,
    ),
    try_this=(
        "Step from the start. After how many iterations do the pictures stop improving?",
        "Lower N to 500. Does the same kernel win?",
        "Watch the weights' CDF. What share of the particles is worthless at iteration 1?",
    ),
    maths=(
        (
            "The counts are 60, 364; 36, 240. The prior is flat, and a₀ = 0.",
            r"x_{ij} \sim \text{Poisson}\left(e^{a_i + b_j}\right)",
        ),
        (
            "Kernel d is a walk scaled by the inverse Fisher information at the maximum.",
            r"q_d(x, \cdot) = \mathcal{N}\left(x, \rho_d\, I^{-1}\right)",
        ),
        (
            "The exact posterior has three independent parts: p ~ Beta(276, 424), "
            "λ₀ ~ Gamma(96) and λ₁ ~ Gamma(604).",
            r"a_1 = \log \frac{p}{1 - p}, \qquad b_j = \log\left(\lambda_j\,(1 - p)\right)",
        ),
        formulas.RAO_BLACKWELL,
    ),
    terms=("kernel", "α", "resampling", "ESS", "evidence"),
)
