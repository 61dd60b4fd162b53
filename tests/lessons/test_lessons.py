"""What must hold for every lesson."""

import json
from urllib.parse import parse_qsl, urlsplit

import plotly.graph_objects as go
import pytest

from pmc_core.diagnostics.run import RunWarning
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.kit.settings import Integer
from pmc_core.publish.links import address, from_query

every_lesson = pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)
# These take many seconds each, and differ from a shorter preset only in size.
LONG = {
    "douc-2-full",
    "many",
    "all",
    "large",
    "more-particles",
    "slides-table",
    "figure-1-full",
    "figure-7",
    "slides",
    "cornebise",
    "marin",
    "everyone",
}
OPENS_ON_A_FAILURE = {"dimension", "metropolis"}


def examples(lesson):
    presets = [lesson.preset(name) for name in lesson.presets if name not in LONG]
    return dict.fromkeys([*presets, lesson.settings().changed(lesson.prediction.changes)])


def panels_of(board):
    return [panel for screen in board["screens"] for panel in screen]


def check_payload(report):
    board = json.loads(report.payload)
    frames = len(board["captions"])
    assert len(report.payload) < 500_000
    assert len(board["narration"]) in {0, frames}
    for panel in panels_of(board):
        for layer in panel.get("layers", []):
            shapes = [
                value["shape"] for value in layer.values() if isinstance(value, dict) and "shape" in value
            ]
            rows = layer["keyframes"][-1] + 1 if "keyframes" in layer else frames
            assert all(shape[0] in {1, rows} for shape in shapes if len(shape) > 1), panel["title"]
            assert all(len(layer[name]) == frames for name in {"reveal", "keyframes"} & set(layer)), panel[
                "title"
            ]
    return board


@pytest.mark.slow
@every_lesson
def test_every_preset_runs_draws_and_gives_its_warnings_codes(lesson):
    assert lesson.settings() in [lesson.preset(name) for name in lesson.presets]
    for settings in examples(lesson):
        report = lesson.report(settings)
        check_payload(report)
        assert "nan" not in report.verdict.text.replace("banana", "").split()
        assert [each for each in report.verdict.warnings if not isinstance(each, RunWarning)] == []
        assert len(set(report.verdict.warnings)) == len(report.verdict.warnings)


@pytest.mark.slow
@every_lesson
def test_charts_have_ranges_are_described_and_are_valid_plotly_in_3d(lesson):
    settings = lesson.settings().changed_where_valid({"style": "3d"})[0]
    for panel in panels_of(check_payload(lesson.report(settings))):
        if "axes" in panel:
            assert all(axis["range"][0] < axis["range"][1] for axis in panel["axes"].values())
            assert len(panel["description"]) > len(panel["title"]) + 10
        if scene := panel.get("scene"):
            assert len(go.Figure(scene["data"], scene["layout"]).data) == len(scene["data"])


@pytest.mark.slow
@every_lesson
def test_the_opening_run_holds_on_19_of_20_seeds(lesson):
    verdicts = [lesson.run(lesson.opening().changed({"seed": seed}), silent).verdict for seed in range(20)]
    assert len([verdict.text for verdict in verdicts if not verdict.holds]) <= 1
    doubted = [verdict.warnings for verdict in verdicts if verdict.trusted is False]
    assert len(doubted) >= 18 if lesson.name in OPENS_ON_A_FAILURE else len(doubted) <= 2


@every_lesson
def test_a_link_brings_back_its_settings(lesson):
    for settings in examples(lesson):
        query = dict(parse_qsl(urlsplit(address(lesson, settings)).query, keep_blank_values=True))
        assert from_query(lesson, query) == (settings, [])


@pytest.mark.slow
@every_lesson
def test_the_smallest_counts_still_draw(lesson):
    least = {name: spec.low for name, spec in lesson.settings.specs().items() if isinstance(spec, Integer)}
    check_payload(lesson.report(lesson.settings(**least)))
