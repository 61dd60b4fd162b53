from functools import cache

from pmc_core.lessons.course import find_lesson
from pmc_core.lessons.kit.outcome import silent


@cache
def outcome(name, **changes):
    """Of "lesson/preset". Tests share them, so none may alter one."""
    lesson, settings = find_lesson(name)
    return lesson.run(settings.changed(changes), silent)


def predicted(name, seeds=3):
    """The outcomes of the run that a lesson's prediction offers."""
    lesson = find_lesson(name)[0]
    changes = lesson.prediction.changes
    return [lesson.run(lesson.settings(**{**changes, "seed": seed}), silent) for seed in range(seeds)]
