"""Every panel has a stable name, by which documents and `figures` find it."""

import json
import re

import pytest

from pmc_core.cli import main
from pmc_core.lessons import run_lesson
from pmc_core.lessons.course import LESSONS
from pmc_core.viz.board import Board, Table, selects
from pmc_core.viz.chart import Axis, Chart
from tests.lessons.test_lessons import LONG, every_lesson, examples

# Settings that bring panels which no preset has.
EXTRA = {"your-problem": [{"kept": "y ~ normal(a, s); a ~ normal(0, 10); s ~ half_cauchy(5)"}]}


def test_a_board_refuses_two_panels_of_one_name():
    with pytest.raises(ValueError, match=r"repeat: \['ess'\]"):
        Board([[Chart("ess", "One", Axis(), Axis())], [Table("ess", "Another", [], [])]])


def test_a_name_selects_its_panel_and_those_that_extend_it_with_a_hyphen():
    board = run_lesson("front", n=200).board
    assert [panel.name for panel in board.selected(["alpha", "particles", "alpha-d-kernel"])] == [
        "alpha-d-kernel",
        "alpha-rao-blackwell",
        "particles-d-kernel",
        "particles-rao-blackwell",
    ]
    assert [panel.name for panel in board.selected(["weight", "ess"])] == ["ess"]
    assert not selects("marginal-1", "marginal-10")


def test_the_payload_names_each_chart_and_table():
    screens = json.loads(run_lesson("resampling").payload)["screens"]
    names = [[panel["name"] for panel in screen] for screen in screens]
    assert names == [["pointers", "variance"], ["copies", "copy-variance"]]


def test_the_presets_command_lists_each_lessons_charts(capsys):
    main(["presets"])
    lines = re.findall(r"^  charts: (.+)$", capsys.readouterr().out, re.MULTILINE)
    assert len(lines) == len(LESSONS) and "simplex, kernels, criterion, alpha" in lines


@pytest.mark.slow
@every_lesson
def test_a_lesson_declares_the_names_that_its_boards_have(lesson):
    runs = [*examples(lesson), *map(lesson.opening().changed, EXTRA.get(lesson.name, []))]
    drawn = {panel.name for settings in runs for panel in lesson.report(settings).board.panels}
    declared = lesson.charts.names
    assert [name for name in drawn if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name)] == []
    assert [name for name in drawn if not any(selects(each, name) for each in declared)] == []
    # The papers' tables are named after their presets, of which the long ones are not run.
    assert {each for each in declared if not any(selects(each, name) for name in drawn)} <= LONG
