"""The app's lessons, which also run without it: `run_lesson("front", n=2000).verdict`."""

from typing import TYPE_CHECKING

from pmc_core.lessons.course import find_lesson
from pmc_core.lessons.kit.lesson import Report

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["run_lesson"]


def run_lesson(name: str, /, **settings: "str | float | bool | pd.DataFrame") -> Report:
    """Run one of the app's lessons, and return its verdict, charts and sample.

    Parameters
    ----------
    name : str
        A lesson such as "front", a lesson and one of its presets such as "front/stays-put", or a preset
        alone. The command ``pmc-lab presets`` lists them.
    **settings : str, float, bool or pandas.DataFrame
        The settings to change, by the names that they have in the app's links. Only ``data`` takes a
        DataFrame. With no preset named, changing anything but ``seed`` starts from the lesson's defaults,
        and not from the preset on which the app opens it.

    Returns
    -------
    Report
        ``verdict.holds`` says whether the run showed what the lesson claims, and ``verdict.trusted``
        whether its estimate can be believed (None if it has no estimate). ``sample`` is the final
        WeightedSample, or None. ``pmc_core.show(report)`` draws the charts.

    Raises
    ------
    PmcError
        If the lesson, preset or a setting is unknown, a value is out of range, or the run is too large.

    Examples
    --------
    A proposal with light tails shows the lesson's point, and its estimate is not to be trusted.

    >>> from pmc_core.lessons import run_lesson
    >>> report = run_lesson("importance/light-tails", seed=2)
    >>> report.verdict.holds, report.verdict.trusted
    (True, False)
    >>> len(report.sample)
    2000
    """
    lesson, start = find_lesson(name, settings)
    return lesson.report(start.changed(settings))
