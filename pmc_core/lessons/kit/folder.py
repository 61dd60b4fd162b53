"""Find and load a lesson's folder, which holds experiment.py, charts.py and lesson.md."""

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.lesson_text import read_lesson_text

_LESSONS = Path(__file__).parent.parent


@cache
def folder_of(name: str) -> Path:
    pattern = f"{name.replace('-', '_')}/experiment.py"
    if len(found := [*_LESSONS.glob(pattern), *_LESSONS.glob(f"*/{pattern}")]) != 1:
        raise LookupError(f"The lesson {name} needs exactly one {pattern}, in {_LESSONS} or a group there.")
    return found[0].parent


def charts_of(name: str) -> Charts[Any, Any]:
    """Import a lesson's charts.py and return its `CHARTS`, which also holds the lesson's experiment."""
    module = ".".join(["pmc_core.lessons", *folder_of(name).relative_to(_LESSONS).parts, "charts"])
    if not isinstance(charts := getattr(import_module(module), "CHARTS", None), Charts):
        raise TypeError(f"{module} must define CHARTS = Charts(EXPERIMENT, draw).")
    return charts


def load_lesson(name: str, page: str, view: str) -> Lesson[Any, Any]:
    charts = charts_of(name)
    text = read_lesson_text(
        folder_of(name) / "lesson.md", charts.experiment.settings(), charts.experiment.presets
    )
    return Lesson(name=name, page=page, view=view, charts=charts, **vars(charts.experiment), **vars(text))
