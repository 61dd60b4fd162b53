"""What random sojourns cost."""

import numpy as np

from pmc_core.experiments.basics import jump_variances
from pmc_core.experiments.basics.jump_variances import CORRELATIONS, LABELS
from pmc_core.jump.estimators import transition_density_variance
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board, Cell, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import bars_chart
from pmc_core.viz.palette import INK, algorithm_style


def draw(result: jump_variances.Variances) -> Board:
    bars = bars_chart("Variance per proposal", "", LABELS, result.measured, result.exact, width=7)
    cells: list[list[Cell]] = [
        [label, *row]
        for label, *row in zip(
            LABELS.values(), np.nanmean(result.estimates, axis=1), result.measured, result.exact, strict=True
        )
    ]
    table = Table(
        "Estimates of the mean",
        ["", "average", "variance", "exact"],
        cells,
        note=f"the truth is {result.truth:.4g}",
        width=5,
        rows=2,
    )
    x, y = Axis("correlation ρ of the chain"), Axis("variance", log=True)
    chain = Chart(
        "Weighting by the transition density", x, y, note="π = N(0, 1); infinite from ρ = 0.5", width=7
    )
    rhos = np.linspace(0, 0.49, 50)
    chain.line(rhos, [*map(transition_density_variance, rhos)], INK, "exact curve", dash="dash", width=1.3)
    chain.points(
        CORRELATIONS,
        result.transition,
        algorithm_style("all-proposals")[0],
        "measured",
        size=8,
    )
    return Board([bars, table, chain])


LESSON = Lesson(
    name="jump-variances",
    page="jump",
    view="Variances",
    question="Is Metropolis-Hastings a weighted sample?",
    intro="Yes: each accepted state counts for as long as the chain stays there. Every estimator here is a "
    "weighted average of proposals, and they differ in how noisy the weights are.",
    settings=jump_variances.JumpVarianceSettings,
    presets=jump_variances.PRESETS,
    run=jump_variances.run,
    draw=draw,
    prediction=Prediction(
        "Weighting all of a random walk's proposals, even the refused ones, does best here. Will it with "
        "steps of 3?",
        "No. A short step is a light-tailed proposal for the whole target, so the variance is infinite.",
        jump_variances.PRESETS["short-steps"].changes,
    ),
    try_this=(
        "Raise κ. Which variance do Sahu-Zhigljavsky and Gåsemyr approach?",
        "Find the step at which weighting all proposals overtakes the chain's own average.",
    ),
    maths=(
        formulas.SOJOURNS,
        (
            "Deterministic weights have variance V. Exponential and Sahu-Zhigljavsky weights have these.",
            r"V = \mathbb{E}_\pi\!\left[w\, (x - \mu)^2\right], \qquad 2V, \qquad 2V + "
            r"\operatorname{Var}_\pi(x) / \kappa",
        ),
        (
            "Section 3.4 weighs each proposal z made from y, or each state by the chain's transition "
            "density K. Metropolis-Hastings has no such density, so the second uses K = N(ρy, 1 − ρ²).",
            r"\frac{\pi(z)}{q(z \mid y)}, \qquad \frac{\pi(y_i)}{K(y_i \mid y_{i-1})}",
        ),
    ),
    terms=("weight", "sojourn", "MCMC"),
)
