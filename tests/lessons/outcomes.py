from pmc_core.lessons.course import find_lesson
from pmc_core.lessons.kit.experiment import silent


def outcome(name, **changes):
    lesson, settings = find_lesson(name, changes)
    return lesson.run(settings.changed(changes), silent)


def over_seeds(name, measure, seeds, **changes):
    return [measure(outcome(name, seed=seed, **changes)) for seed in range(seeds)]
