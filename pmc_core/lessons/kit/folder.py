"""A lesson is a folder named as in its link, with experiment.py, charts.py and lesson.md."""

from importlib import import_module
from pathlib import Path
from typing import Any

from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.words import read_words

_LESSONS = Path(__file__).parent.parent


def folder_of(name: str) -> Path:
    pattern = f"*/{name.replace('-', '_')}/experiment.py"
    if len(found := list(_LESSONS.glob(pattern))) != 1:
        raise LookupError(f"The lesson {name} needs exactly one {_LESSONS / pattern}.")
    return found[0].parent


def _module(name: str, part: str) -> Any:
    return import_module(".".join(["pmc_core.lessons", *folder_of(name).parts[-2:], part]))


def experiment_of(name: str) -> Any:
    """It has SETTINGS, CONTROLS, PRESETS and `run`, and perhaps AHEAD, UNUSED, `typeset` and `script`."""
    return _module(name, "experiment")


def load_lesson(name: str, page: str, view: str) -> Lesson[Any, Any]:
    experiment, charts = experiment_of(name), _module(name, "charts")
    optional = {"typeset": experiment, "script": experiment, "clicked": charts, "dragged": charts}
    return Lesson(
        name=name,
        page=page,
        view=view,
        settings=experiment.SETTINGS,
        controls=experiment.CONTROLS,
        presets=experiment.PRESETS,
        ahead=getattr(experiment, "AHEAD", {}),
        unused=getattr(experiment, "UNUSED", ()),
        run=experiment.run,
        draw=charts.draw,
        **vars(read_words(folder_of(name) / "lesson.md", experiment.SETTINGS(), experiment.PRESETS)),
        **{hook: getattr(module, hook) for hook, module in optional.items() if hasattr(module, hook)},
    )
