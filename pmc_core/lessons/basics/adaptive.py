"""Adapting a chain on its own past."""

import numpy as np

from pmc_core.experiments.basics import adaptive
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.comparison_charts import add_lines
from pmc_core.viz.palette import INK, algorithm_style


def draw(result: adaptive.Adaptation) -> Board:
    frames = np.arange(len(result.lengths))
    x = Axis("chain's mean", (result.moments[..., 0].min() - 0.1, result.moments[..., 0].max() + 0.1))
    charts = []
    for (name, label), moments in zip(adaptive.LABELS.items(), result.moments, strict=True):
        colour, symbol = algorithm_style(name)
        charts.append(Chart(label, x, Axis("chain's sd", (-0.03, 2 * adaptive.SD))))
        charts[-1].dots(moments, colour, symbol=symbol, opacity=0.65)
        charts[-1].dots(
            np.array([[[adaptive.MEAN, adaptive.SD]]]),
            INK,
            "posterior",
            symbol="star",
            size=9,
        )
        charts[-1].key(label, colour, symbol)
    failing = Chart("Chains that fail", Axis("step"), Axis("share of chains", (-0.03, 1.03)))
    add_lines(
        failing,
        result.lengths.astype(float),
        adaptive.LABELS,
        (result.distances > adaptive.TOLERANCE).mean(axis=2),
        reveal=frames + 1,
    )
    return Board([*charts[:2], failing, *charts[2:]], [f"Step {length:,}" for length in result.lengths])


LESSON = Lesson(
    name="adaptive",
    page="mcmc",
    view="Adapting",
    question="May a chain learn from its past?",
    intro="Each dot is a chain, and should end on the star. The top two schemes propose from a fit to "
    "their own history. The bottom three tune only a step size, ever more gently.",
    settings=adaptive.AdaptiveSettings,
    presets=adaptive.PRESETS,
    run=adaptive.run,
    draw=draw,
    prediction=Prediction(
        "Does the fitted normal still fail if its first values are widely spread?",
        "Much less often, and that is the danger: one good run proves nothing about the scheme.",
        adaptive.PRESETS["wide-start"].changes,
    ),
    try_this=(
        "Run five times as long. Do the failed chains recover?",
        "Start the chains on the posterior mean, with the smallest variance.",
    ),
    maths=(
        (
            "The posterior of θ from ten Student observations with 3 degrees of freedom (our own draws) "
            "and a flat prior.",
            r"\pi(\theta) \propto \prod_{j=1}^{10} \left[3 + (x_j - \theta)^2\right]^{-2}",
        ),
        (
            "Controlled MCMC pushes the log step size by H, with gains that shrink. H aims at an "
            "acceptance rate of 0.44, at the least lag-1 autocorrelation, or at 2.38 times the chain's sd.",
            r"\log s_{t+1} = \log s_t + t^{-0.7}\, H_t",
        ),
        (
            "A chain fails if the distribution function of its second half is this far from the posterior's.",
            rf"\sup_\theta |\hat F(\theta) - F(\theta)| > {adaptive.TOLERANCE}",
        ),
    ),
    terms=("MCMC", "proposal"),
)
