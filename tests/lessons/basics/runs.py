from functools import cache

from pmc_core.lessons.course import find_lesson
from pmc_core.lessons.kit.experiment import silent


@cache
def outcome(name, **changes):
    """Run "lesson/preset". The outcome is cached, so no test may alter it."""
    lesson, settings = find_lesson(name)
    return lesson.run(settings.changed(changes), silent)


def predicted(name, seeds=3):
    """The outcomes of the run that a lesson's prediction offers."""
    lesson = find_lesson(name)[0]
    changes = lesson.prediction.changes
    return [lesson.run(lesson.settings(**{**changes, "seed": seed}), silent) for seed in range(seeds)]
