"""Every control of every lesson, driven to each of its ends."""

import time
import traceback
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise

from pmc_core import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.settings import Choice, Flag, Real


def ends(spec):
    if isinstance(spec, Real):
        return [spec.low, spec.high]
    return list(spec.options) if isinstance(spec, Choice) else [False, True] * isinstance(spec, Flag)


def attempt(case):
    """How it ended, its processor time, and its longest stretch without a report of progress."""
    name, changes = case
    marks, ending = [time.process_time()], "ran"
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            report = LESSONS[name].report(
                LESSONS[name].settings(**changes), lambda share: marks.append(time.process_time())
            )
        assert report.payload and " nan" not in report.verdict.text, report.verdict.text
    except PmcError:
        ending = "refused"
    except Exception:
        ending = traceback.format_exc(-2)
    marks.append(time.process_time())
    return ending, marks[-1] - marks[0], max(b - a for a, b in pairwise(marks))


def extremes():
    """One control at a time, from each lesson's defaults."""
    cases = [
        (name, {setting: value})
        for name, lesson in LESSONS.items()
        for setting, spec in lesson.settings.specs().items()
        for value in ends(spec)
        if value != getattr(lesson.settings(), setting)
    ]
    with ProcessPoolExecutor(2) as pool:
        results = list(zip(cases, pool.map(attempt, cases), strict=True))
    endings = [ending for _, (ending, *_) in results]
    yield (
        f"{len(cases)} settings: {endings.count('ran')} ran, and {endings.count('refused')} were refused "
        "with a message"
    )
    yield from (
        f"FAULT {case}: {ending}" for case, (ending, *_) in results if ending not in {"ran", "refused"}
    )
    for column, label in ((1, "slowest"), (2, "longest silence")):
        for case, figures in sorted(results, key=lambda result: -result[1][column])[:4]:
            yield f"{label}: {figures[column]:.1f} s, {case}"


BENCHMARKS = (extremes,)
