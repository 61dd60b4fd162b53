"""The app's lessons, which also run without it: `run_lesson("front", n=2000).verdict`."""

from typing import Any

from pmc_core.lessons.course import find_lesson
from pmc_core.lessons.kit.lesson import Report

__all__ = ["run_lesson"]


def run_lesson(name: str, /, **settings: Any) -> Report:
    """Run "lesson" or "lesson/preset", with any of its settings changed."""
    lesson, start = find_lesson(name, settings)
    return lesson.report(start.changed(settings))
