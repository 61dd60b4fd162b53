"""Runs each lesson on random settings, and audits its verdict."""

from collections import Counter

import numpy as np

from pmc_core import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.kit.settings import Choice, Flag, Integer, Real
from tests.lessons.audits import basics, beyond, course, pmc

AUDITS = basics.AUDITS | pmc.AUDITS | beyond.AUDITS | course.AUDITS


def random_settings(lesson, rng):
    """Return a preset with up to three controls randomised and smaller counts, which fail more often."""
    opening = lesson.opening()
    settings, changes = lesson.preset(str(rng.choice(list(lesson.presets)))), {}
    specs = {name: spec for name, spec in settings.specs().items() if isinstance(spec, Real | Choice | Flag)}
    for name in rng.permutation(list(specs))[: rng.integers(4)].tolist():
        if isinstance(spec := specs[name], Choice):
            changes[name] = str(rng.choice([option for option in spec.options if option != "own"]))
        elif isinstance(spec, Flag):
            changes[name] = name != "bands" and not getattr(settings, name)
        elif not isinstance(spec, Integer):
            changes[name] = rng.uniform(spec.low, spec.high)
    for name, spec in specs.items():
        if isinstance(spec, Integer):
            usual = min(getattr(settings, name), getattr(opening, name))
            changes[name] = max(spec.low, int(usual * 30 ** -rng.random())) if rng.random() < 0.4 else usual
    return settings.changed(changes | {"seed": int(rng.integers(10**6))})


def sweep(name, runs, seed=0):
    """Audit runs on random settings, and return the counts and a line for each fault."""
    lesson, rng, counts, faults = LESSONS[name], np.random.default_rng(seed), Counter(), []
    for _ in range(runs):
        settings = random_settings(lesson, rng)
        try:
            outcome = lesson.run(settings, silent)
        except PmcError:
            counts["refused"] += 1
            continue
        audit, trusted = AUDITS[name](settings, outcome), bool(outcome.verdict.trusted)
        counts.update({"runs": 1, "trusted": trusted, "wrong": bool(audit.wrong)})
        counts.update({"trusted and wrong": trusted and bool(audit.wrong), "untrue": len(audit.untrue)})
        if audit.untrue or (trusted and audit.wrong):
            faults.append(f"{audit} of {settings}: {outcome.verdict.text}")
    return counts, faults
