"""Where each sampler is looking, and how far its answer is from the truth."""

import numpy as np

from pmc_core.lessons.beyond.arena.experiment import EXPERIMENT, Race, log_errors
from pmc_core.lessons.kit.charts import Charts
from pmc_core.racing.registry import SAMPLERS
from pmc_core.racing.scoring import SCORES, SHOWN, TICKS, Result
from pmc_core.viz.board import Board, Cell, Panel, Rounded, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import algorithm_style
from pmc_core.viz.target_charts import chart_xy, jittered_heights, target_chart

_MAX_ABREAST = 4


def _cloud(race: Race, name: str, width: int) -> Chart:
    colour, symbol = algorithm_style(name)
    chart = target_chart(f"particles-{name}", SAMPLERS[name].label, race.problem, width=width, accent=colour)
    xy = chart_xy(chart, race.results[name][-1][0].snapshots, jittered_heights(np.full(SHOWN, -1)))
    chart.scatter(xy, colour, symbol=symbol, size=5, opacity=0.7)
    return chart


def _scores(race: Race, score: str, width: int) -> Chart:
    budgets, unit = race.budgets, "sds" if score == "mean" else "error"
    x = Axis(
        "evaluations", budgets[[0, -1]] * [0.8, 1.25], log=True, ticks={float(n): f"{n:,}" for n in budgets}
    )
    note = "± 2 standard errors" if race.problem.exact else "from a reference run"
    chart = Chart(
        f"error-{score}", f"Error of {SCORES[score]}", x, Axis(unit, log=True), width=width, note=note
    )
    clock = np.minimum(np.arange(1, TICKS + 2), TICKS) * budgets[-1] / TICKS
    reveal = np.searchsorted(budgets, clock, side="right")
    for k, (name, rungs) in enumerate(race.results.items()):
        logs = np.array([log_errors(runs, score) for runs in rungs])
        if np.isfinite(logs).all(axis=1).any():
            middle, reach = logs.mean(axis=1), 2 * logs.std(axis=1, ddof=1) / np.sqrt(logs.shape[1])
            (colour, symbol), xs = algorithm_style(name), budgets * 1.025 ** (k - len(race.results) / 2)
            chart.vlines(
                xs, np.exp(middle - reach), np.exp(middle + reach), colour, width=1.3, reveal=3 * reveal
            )
            chart.line(xs, np.exp(middle), colour, SAMPLERS[name].label, symbol=symbol, reveal=reveal)
    return chart


def _typical(runs: list[Result], score: str) -> Cell:
    logs = log_errors(runs, score)
    if not np.isfinite(logs).all():
        return None
    error = (typical := float(np.exp(logs.mean()))) * logs.std(ddof=1) / np.sqrt(len(logs))
    return f"{Rounded(typical, error).text} ± {Rounded(error, error).text}"


def _standings(race: Race, scores: list[str]) -> Table:
    cells: list[list[Cell]] = []
    for name, (*_, runs) in race.results.items():
        failed, sound = ([run.warned for run in runs if run.failed == side] for side in (True, False))
        cells.append(
            [
                SAMPLERS[name].label,
                *(_typical(runs, score) for score in scores),
                f"{len(failed)} of {len(runs)}",
                f"{sum(failed)} of {len(failed)}" if failed else None,
                f"{sum(sound)} of {len(sound)}" if sound else None,
                max(run.evaluations for run in runs),
            ]
        )
    columns = [
        "",
        *(SCORES[score] for score in scores),
        "failed",
        "knew it",
        "false alarms",
        "most evaluations",
    ]
    return Table("results", "On the whole budget", columns, cells, note="typical errors ± one standard error")


def _times(race: Race) -> Table:
    times = [
        float(f"{1000 * np.median([run.seconds for run in runs]):.2g}") for *_, runs in race.results.values()
    ]
    note = "ms of processor time for a run. It is no score: a costly target would swamp it"
    return Table("time", "Time", [SAMPLERS[name].label for name in race.results], [times], note=note)


def draw(race: Race) -> Board:
    names, budget = list(race.results), race.budgets[-1]
    scores = [
        score
        for score in SCORES
        if any(np.isfinite(log_errors(rungs[-1], score)).all() for rungs in race.results.values())
    ]
    width = 12 // (len(names) if len(names) <= _MAX_ABREAST else 3)
    clouds: list[Panel] = [_cloud(race, name, width) for name in names]
    curves: list[Panel] = [_scores(race, score, 12 // len(scores)) for score in scores]
    screens = [clouds + curves] if len(names) <= _MAX_ABREAST else [curves, clouds]
    captions = [f"{tick * budget // TICKS:,} evaluations" for tick in range(1, TICKS + 1)]
    lines = ["The dots are where one run of each has just evaluated the target."] * TICKS
    return Board(
        [*screens, [_standings(race, scores), _times(race)]],
        [*captions, "The answers"],
        narration=[*lines, "The dots are drawn from each answer, by weight."],
    )


CHARTS = Charts(
    EXPERIMENT, draw, names=("particles", "error-mean", "error-evidence", "error-masses", "results", "time")
)
