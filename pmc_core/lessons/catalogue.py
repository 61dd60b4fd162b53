"""Every lesson, in the order of the app's pages."""

from typing import Any

from pmc_core.checks import as_choice
from pmc_core.experiments.settings import Settings
from pmc_core.lessons import (
    error_bars,
    front,
    modes,
    own_problem,
    papers,
    paradox,
    playground,
    put,
    simplex,
    slow_motion,
    table,
    variance,
)
from pmc_core.lessons.basics import (
    adaptive,
    dimension,
    fair_race,
    gibbs,
    importance,
    jump_variances,
    metropolis,
    resampling,
    sojourns,
    stationary,
)
from pmc_core.lessons.beyond import amis, amis_race, one_step, whole_record
from pmc_core.lessons.lesson import Lesson

_ALL: tuple[Lesson[Any, Any], ...] = (
    front.LESSON,
    playground.LESSON,
    slow_motion.LESSON,
    simplex.LESSON,
    paradox.LESSON,
    modes.LESSON,
    variance.LESSON,
    put.LESSON,
    error_bars.LESSON,
    table.LESSON,
    papers.LESSON,
    importance.LESSON,
    dimension.LESSON,
    resampling.LESSON,
    metropolis.LESSON,
    gibbs.LESSON,
    adaptive.LESSON,
    fair_race.LESSON,
    sojourns.LESSON,
    jump_variances.LESSON,
    stationary.LESSON,
    amis.LESSON,
    amis_race.LESSON,
    one_step.LESSON,
    whole_record.LESSON,
    own_problem.LESSON,
)
LESSONS = {lesson.name: lesson for lesson in _ALL}


def find_lesson(name: str) -> tuple[Lesson[Any, Any], Settings]:
    """From "lesson", "lesson/preset", or a preset alone, which means the first lesson that has it."""
    first, _, preset = name.partition("/")
    if name not in LESSONS:
        for lesson in _ALL:
            if name in lesson.presets:
                return lesson, lesson.preset(name)
    lesson = LESSONS[as_choice(first[:60], "lesson", LESSONS)]
    return lesson, lesson.preset(preset) if preset else lesson.settings()
