"""Importance sampling."""

import numpy as np

from pmc_core.experiments.basics import importance
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board, Cell, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import algorithm_style
from pmc_core.viz.target_charts import add_cloud, density_curve, target_chart
from pmc_core.viz.weight_charts import Series, pareto_chart, proportions_chart, weight_function_chart

COLOUR, SYMBOL = algorithm_style("snis")


def _running(result: importance.Comparison) -> list[Chart]:
    bands = np.quantile(result.estimates, [0.05, 0.95], axis=2)
    reach = np.abs(bands[:, :, len(result.sizes) // 4] - result.truth).max()
    y, charts = Axis("", (result.truth - reach, result.truth + reach)), []
    for k, (name, label) in enumerate(importance.ESTIMATORS.items()):
        chart, colour = Chart(label, Axis("draws", log=True), y, width=3), algorithm_style(name)[0]
        chart.band(result.sizes, bands[0, k], bands[1, k], colour)
        chart.line(result.sizes, result.estimates[k, :, 0], colour, reveal=np.arange(len(result.sizes)) + 1)
        chart.level(result.truth, result.sizes, "true mean of h")
        charts.append(chart)
    return charts


def draw(result: importance.Comparison) -> Board:
    frames, last = np.arange(len(result.sizes)), result.history[-1]
    densities = target_chart("Target and proposal", result.problem, note="area shows weight")
    xs, _ = density_curve(result.problem, np.asarray(densities.x.range))
    proposal = np.exp(result.proposal.logpdf(xs))
    densities.y = Axis("density", (0, max(1.08 * proposal.max(), np.max(np.asarray(densities.y.range)))))
    densities.line(xs, proposal, COLOUR, "proposal", dash="dash")
    shown = [np.pad(s.cloud_weights, (0, len(last.cloud) - len(s.cloud))) for s in result.history]
    spots = [
        np.pad(s.cloud, [(0, len(last.cloud) - len(s.cloud)), (0, 0)], constant_values=np.nan)
        for s in result.history
    ]
    add_cloud(densities, np.array(spots), np.array(shown), colour=COLOUR, most=4000)
    ess = Chart("ESS ÷ draws", Axis("draws", log=True), Axis("", (0, 1.03)))
    ess.line(result.sizes, [s.ess / s.size for s in result.history], COLOUR, reveal=frames + 1)
    errors = result.estimates[:, -1] - result.truth
    cells: list[list[Cell]] = [
        [label, row.mean(), np.sqrt(np.mean(row**2))]
        for label, row in zip(importance.ESTIMATORS.values(), errors, strict=True)
    ]
    panels = [
        densities,
        weight_function_chart(
            xs,
            np.exp(np.minimum(result.problem.logpdf(xs[:, None]) - result.proposal.logpdf(xs), 50)),
            result.bound,
            COLOUR,
        ),
        proportions_chart([Series("first run", COLOUR, SYMBOL, result.history)], frames),
        *_running(result),
        ess,
        pareto_chart(Axis("draws", log=True), result.sizes, result.history, COLOUR),
    ]
    table = Table("Over all reruns", ["", "mean error", "RMS error"], cells, width=4, rows=1)
    return Board([*panels, table], [f"{size:,} draws" for size in result.sizes])


LESSON = Lesson(
    name="importance",
    page="importance",
    view="Weights",
    question="Can the wrong draws give the right answer?",
    intro="We draw from a proposal in the target's place, and weigh each draw by target ÷ proposal. Lines "
    "follow one run; bands hold 90% of the reruns.",
    settings=importance.ImportanceSettings,
    presets=importance.PRESETS,
    run=importance.run,
    draw=draw,
    prediction=Prediction(
        "The proposal sits exactly on the target N(0, 1), but its sd is 0.6. Is that better or worse than "
        "an sd of 1.5?",
        "Far worse. The weight grows without limit in the tails, where draws almost never land, so most "
        "runs look calm and come out too low.",
        importance.PRESETS["light-tails"].changes,
    ),
    try_this=(
        "Narrow a centred Gaussian step by step. The weights lose their bound at 1, and their variance at "
        "0.71.",
        "With light tails, add a defensive share of 0.05. What happens to the weight function?",
        "For the tail probability, find a proposal that beats drawing from the target itself.",
    ),
    maths=(
        (
            "Plain Monte Carlo averages h over draws of π. IS averages it over draws of g, with weights.",
            r"\hat h_{\text{IS}} = \frac1N \sum_i w(x_i)\, h(x_i), \qquad w = \pi / g",
        ),
        (
            "Self-normalised IS divides by the sum of the weights, so π need only be known up to a constant.",
            formulas.ESTIMATE[1],
        ),
        (
            "SIR, sampling importance resampling, draws N times from the weighted sample and averages. "
            "That adds noise.",
            r"N \operatorname{Var} \hat h_{\text{SIR}} \to \mathbb{E}_\pi\!\left[w\,(h - \pi(h))^2\right] + "
            r"\operatorname{Var}_\pi h",
        ),
        (
            "A defensive share ε of a heavy-tailed law c puts a bound on the weights.",
            r"\frac{\pi}{(1 - \varepsilon) g + \varepsilon c} \le \frac{\pi}{\varepsilon c}",
        ),
    ),
    terms=("target", "proposal", "weight", "resampling", "ESS", "k̂", "curve of proportions"),
)
