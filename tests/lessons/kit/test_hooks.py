"""A misspelt or mistyped hook is an error that names it."""

from dataclasses import replace
from pathlib import Path

import pytest

from pmc_core.lessons.basics.dimension import charts
from pmc_core.lessons.basics.dimension.experiment import EXPERIMENT
from pmc_core.lessons.kit.folder import load_lesson

MISTYPED = """
from pmc_core.lessons.basics.dimension.charts import draw
from pmc_core.lessons.basics.dimension.experiment import EXPERIMENT, PRESETS, DimensionSettings, run
from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.kit.experiment import Experiment

def on_click(settings: DimensionSettings, x: float) -> dict[str, float]:
    return {"centre": x}

Charts(EXPERIMENT, draw)
Charts(EXPERIMENT, draw, on_click=on_click)
Experiment(DimensionSettings, run, PRESETS, controls=(), precomputed=("n",))
"""


def test_a_misspelt_hook_is_named():
    with pytest.raises(TypeError, match="precompted"):
        replace(EXPERIMENT, precompted={"n": (100,)})
    with pytest.raises(TypeError, match="on_darg"):
        replace(charts.CHARTS, on_darg=print)


@pytest.mark.parametrize("hook", ["controls", "precomputed", "unused"])
def test_a_misspelt_setting_is_named(hook):
    with pytest.raises(ValueError, match=f"{hook} names .*'scael'.* DimensionSettings"):
        replace(EXPERIMENT, **{hook: {"scale": (1,), "scael": (1,)}})


def test_a_lesson_that_does_not_define_its_charts_is_named(monkeypatch):
    monkeypatch.delattr(charts, "CHARTS")
    with pytest.raises(TypeError, match=r"dimension\.charts must define CHARTS"):
        load_lesson("dimension", "importance", "")


def test_mypy_names_a_mistyped_hook(monkeypatch, tmp_path):
    mypy = pytest.importorskip("mypy.api")
    monkeypatch.chdir(Path(__file__).parents[3])
    (source := tmp_path / "mistyped.py").write_text(MISTYPED)
    errors = [line for line in mypy.run([str(source)])[0].splitlines() if ": error:" in line]
    assert len(errors) == 2
    assert 'Argument "on_click"' in errors[0] and 'Argument "precomputed"' in errors[1]
