"""Charts of a tempered population moving from the start to the target."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, spread_indices
from pmc_core.lessons.kit.charts import Charts, slider_for
from pmc_core.viz.board import Board, frames_of
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.contours import cell_centres
from pmc_core.viz.handles import VERTICAL, Handle
from pmc_core.viz.palette import INK, SHADE, algorithm_style
from pmc_core.viz.proposal_charts import covariance_ellipse
from pmc_core.viz.target_charts import marker_sizes, plane_chart

from . import truth
from .experiment import EXPERIMENT, TemperingOutcome, TemperingSettings

_BOX, _CELLS, _SHOWN = np.array([[-9.0, 9.0], [-7.0, 7.0]]), 56, 400
SMC, JUMP = algorithm_style("smc"), algorithm_style("plain")


def _mark_modes(chart: Chart) -> None:
    chart.scatter(np.array([truth.LEFT, truth.RIGHT]), INK, "the modes", symbol="star", size=10)


def _flow(result: TemperingOutcome, frames: IntArray) -> Chart:
    settings, states = result.settings, result.states
    chart = plane_chart(
        "particles",
        "The population",
        ["x1", "x2"],
        _BOX,
        width=7,
        rows=2,
        note="shading: the tempered target",
    )
    grid = cell_centres(_BOX, _CELLS)
    logs = truth.log_tempered(settings.width, settings.x, settings.y, grid, result.run.temperatures[frames])
    chart.image(_BOX, np.exp(logs - logs.max(axis=1, keepdims=True)).reshape(-1, _CELLS, _CELLS), SHADE)
    kept = spread_indices(settings.n, min(_SHOWN, 9000 // len(frames)))
    xy = np.array([states[k].sample.points[kept, :2] for k in frames])
    origins = np.array([states[max(k - 1, 0)].sample.points[states[k].parents[kept], :2] for k in frames])
    sizes = marker_sizes(np.array([settings.n * states[k].sample.weights[kept] for k in frames]))
    chart.particles(xy, origins, SMC[0], size=sizes, opacity=0.6)
    _mark_modes(chart)
    sliders = [slider_for(settings, "x"), slider_for(settings, "y", VERTICAL)]
    chart.handles.append(handle := Handle("x", "The start", (settings.x, settings.y), sliders, tag="start"))
    outline = covariance_ellipse(truth.START_SD**2 * np.eye(2)) + handle.at
    chart.path(outline, INK, dash="dot", width=1.3, previews=handle.move_previews())
    return chart


def _on_drag(settings: TemperingSettings, setting: str, part: str, values: Sequence[float]) -> dict[str, Any]:
    return {"x": values[0], "y": values[1]}


def _against_truth(
    name: str,
    title: str,
    result: TemperingOutcome,
    frames: IntArray,
    found: FloatArray,
    exact: FloatArray,
    **layout: Any,
) -> Chart:
    """Return a chart of estimates against exact values. `found` has a value and error by temperature."""
    (values, errors), temperatures = found.T, result.run.temperatures
    chart = Chart(name, title, Axis("temperature β"), Axis(""), note="± 2 standard errors", **layout)
    chart.line(temperatures, exact, INK, "exact", dash="dash", width=1.3)
    chart.band(temperatures, values - 2 * errors, values + 2 * errors, SMC[0], reveal=frames + 1)
    chart.line(temperatures, values, SMC[0], symbol=SMC[1], reveal=frames + 1)
    return chart


def _jump(result: TemperingOutcome) -> Chart:
    jump, heaviest = result.jump, np.argsort(result.jump.weights)[-_SHOWN:]
    note = f"the heaviest of {len(jump):,} draws"
    chart = plane_chart("one-jump", "One jump", ["x1", "x2"], _BOX, width=6, rows=2, note=note)
    sizes = marker_sizes(_SHOWN * jump.weights[heaviest])
    chart.scatter(jump.points[heaviest], JUMP[0], "one jump", size=sizes, opacity=0.6, symbol=JUMP[1])
    _mark_modes(chart)
    return chart


def draw(result: TemperingOutcome) -> Board:
    states, run = result.states, result.run
    frames, samples = frames_of(len(states)), [state.sample for state in states]
    ess = Chart("ess", "Effective sample size", Axis("temperature β"), Axis("ESS", log=True), width=5)
    ess.line(run.temperatures, result.jump_ess, JUMP[0], "one jump", symbol=JUMP[1], reveal=frames + 1)
    ess.line(run.temperatures, run.ess, SMC[0], "tempering", symbol=SMC[1], reveal=frames + 1)
    evidences = np.array([[sample.log_evidence, sample.log_evidence_error] for sample in samples])
    shares = [sample.estimate(truth.is_right) for sample in samples]
    masses = np.array([[share, share.standard_error] for share in shares])
    lines = [
        "Draws from the start, all of one weight."
        if not k
        else f"{'Resampled, moved, and weighed' if k > 1 else 'Weighed'} for this temperature: the ESS is "
        f"{run.ess[k]:,.0f}. Evaluations so far: {states[k].evaluations:,}."
        for k in frames
    ]
    evidence = _against_truth(
        "evidence", "log Z so far", result, frames, evidences, result.log_evidences, width=5
    )
    mass = _against_truth("mass", "Mass on the right", result, frames, masses, result.masses, width=6, rows=2)
    captions = [f"Temperature {run.temperatures[k]:.2g}" for k in frames]
    return Board([[_flow(result, frames), ess, evidence], [_jump(result), mass]], captions, narration=lines)


CHARTS = Charts(
    EXPERIMENT, draw, names=("particles", "ess", "evidence", "one-jump", "mass"), on_drag=_on_drag
)
