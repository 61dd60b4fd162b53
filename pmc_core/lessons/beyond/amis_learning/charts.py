"""Charts of the convergence of AMIS's proposal and of its estimate."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.basics.proposal_handles import add_moving_proposal, line_chart
from pmc_core.lessons.kit.charts import Charts
from pmc_core.problems import named_problem
from pmc_core.viz.board import Board, Cell, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import INK, algorithm_style

from .experiment import EXPERIMENT, POWERS, SCHEDULES, LearningOutcome, LearningSettings

_XS = np.linspace(-9, 12, 211)
_MAX_PATHS = 20
_SIZES = {"constant": "{n}", "linear": "{n} t", "quadratic": "{n} t²"}


def _paths(result: LearningOutcome, name: str, centres: FloatArray) -> Chart:
    settings, colour, truth = result.settings, algorithm_style(name)[0], result.truth
    stages, half_width = np.arange(1, settings.stages + 1), 2 * result.spread / np.sqrt(settings.sizes(name))
    y, note = Axis("θ", truth + 1.3 * half_width[0] * np.array([-1, 1])), _SIZES[name].format(n=settings.n)
    chart = Chart(
        f"paths-{name}", SCHEDULES[name], Axis("stage t"), y, accent=colour, note=f"N_{{t}} = {note}"
    )
    for path in centres.T[:_MAX_PATHS]:
        chart.line([0, *stages], [settings.centre, *path], colour, reveal=stages + 1, width=1, opacity=0.55)
    for edge in (truth - half_width, truth + half_width):
        chart.line(stages, edge, INK, "best θ ± 2 exact sds", reveal=stages, dash="dash", width=1.3)
    return chart


def _errors(name: str, title: str, result: LearningOutcome, estimates: FloatArray, by_draws: bool) -> Chart:
    settings, stages = result.settings, np.arange(1, result.settings.stages + 1)
    x = Axis("draws so far" if by_draws else "stage t", log=True)
    chart = Chart(name, title, x, Axis("RMS error", log=True), width=6)
    for (schedule, label), rows in zip(SCHEDULES.items(), estimates, strict=True):
        (colour, symbol), sizes = algorithm_style(schedule), settings.sizes(schedule)
        across, squares = sizes.cumsum() if by_draws else stages, (rows - result.truth) ** 2
        mean, error = squares.mean(axis=1), squares.std(axis=1) / np.sqrt(settings.runs)
        low, high = np.sqrt(np.maximum(mean - 2 * error, mean / 9)), np.sqrt(mean + 2 * error)
        chart.band(across, low, high, colour, reveal=stages)
        chart.line(across, np.sqrt(mean), colour, label, symbol=symbol, reveal=stages)
        ends = (sizes.cumsum() if by_draws else sizes)[[0, -1]]
        chart.line(
            across[[0, -1]], result.spread / np.sqrt(ends), INK, "exact at the best θ", dash="dot", width=1.3
        )
    return chart


def _conditions() -> Table:
    def promise(power: int) -> list[Cell]:
        grows, sums = power > 0, power > 1
        theorem_2 = "almost surely" if sums else "in probability" if grows else "not covered"
        theorem_4 = "almost surely" if sums else "not covered"
        return ["yes" if grows else "no", "yes" if sums else "no", theorem_2, theorem_4]

    columns = ["", "Sizes grow", "Σ 1/N finite", "θ converges", "The estimate converges"]
    cells = [[label, *promise(POWERS[name])] for name, label in SCHEDULES.items()]
    return Table("conditions", "What Theorems 2 and 4 promise", columns, cells, width=6, rows=1)


def draw(result: LearningOutcome) -> Board:
    settings, density = result.settings, np.exp(named_problem("mixture-1d").logpdf(_XS[:, None]))
    one = line_chart("proposal", "One linear run", _XS, density, width=6)
    colour = algorithm_style("linear")[0]
    add_moving_proposal(one, _XS, settings, LearningSettings.proposal, result.centres[1, :, 0], colour)
    paths = [_paths(result, name, centres) for name, centres in zip(SCHEDULES, result.centres, strict=True)]
    errors = np.median(np.abs(result.centres - result.truth), axis=2).T
    lines = [
        f"θ is typically off by {a:.2g} with constant sizes, {b:.2g} with linear and {c:.2g} with quadratic."
        for a, b, c in errors
    ]
    return Board(
        [
            [
                *paths,
                one,
                _errors("error-estimate", "The recycled estimate", result, result.recycled, by_draws=True),
            ],
            [
                _errors("error-parameter", "The parameter θ", result, result.centres, by_draws=False),
                _conditions(),
            ],
        ],
        [f"Stage {t} of {settings.stages}" for t in range(1, settings.stages + 1)],
        narration=lines,
    )


CHARTS = Charts(
    EXPERIMENT,
    draw,
    names=(
        "paths-constant",
        "paths-linear",
        "paths-quadratic",
        "proposal",
        "error-estimate",
        "error-parameter",
        "conditions",
    ),
)
