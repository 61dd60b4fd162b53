"""The runs that a static site holds, made ahead on every core."""

import json
from collections.abc import Mapping, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, as_completed
from ctypes import c_bool
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.experiment import Progress
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.settings import Settings
from pmc_core.processes import CONTEXT, core_count, interrupts_deferred, process_pool
from pmc_core.publish.about import about_lesson
from pmc_core.publish.export import run_heading, settings_fold, verdict_boxes

PREDICTED = "run=predicted"
# In a worker, this becomes a flag in shared memory that the parent sets.
_cancelled = c_bool()


@dataclass(frozen=True)
class MadeRun:
    """A payload in its two parts. The run's first line has its words, as viz/web/site.js reads them."""

    static_layers: str
    run: str


def ahead_query(settings: Settings, name: str, value: Any) -> str:
    spec = settings.specs()[name]
    return urlencode({name: spec.text(spec.clean(value))})


def offered(lesson: Lesson[Any, Any]) -> dict[str, Settings]:
    """By the query of their address. Several may be the same run."""
    opening = lesson.opening()
    found = {"": opening} | {f"preset={name}": lesson.preset(name) for name in lesson.presets}
    for name, values in lesson.precomputed.items():
        found |= {ahead_query(opening, name, value): opening.changed({name: value}) for value in values}
    return found | {PREDICTED: lesson.predicted()}


def _share_flag(cancelled: c_bool) -> None:
    global _cancelled
    _cancelled = cancelled


def _stop_if_cancelled(share: float) -> None:
    if _cancelled.value:
        raise CancelledError


def _made(name: str, settings: Settings) -> MadeRun:
    _stop_if_cancelled(0)
    report = LESSONS[name].report(settings, _stop_if_cancelled)
    words = {
        "about": about_lesson(report),
        "above": run_heading(report),
        "verdict": verdict_boxes(report),
        "settings": settings_fold(report),
    }
    static_layers, _, run = report.payload.decode().partition("\n")
    return MadeRun(static_layers, f"{json.dumps(words, ensure_ascii=False)}\n{run}")


def make_runs(names: Sequence[str], progress: Progress) -> Mapping[tuple[str, Settings], MadeRun]:
    wanted = dict.fromkeys((name, settings) for name in names for settings in offered(LESSONS[name]).values())
    cancelled = CONTEXT.RawValue(c_bool)
    pool = process_pool(min(core_count(), len(wanted), 61), _share_flag, cancelled)  # Windows allows no more
    try:
        with interrupts_deferred():
            futures = {key: pool.submit(_made, *key) for key in wanted}
        for count, future in enumerate(as_completed(futures.values()), 1):
            future.result()
            progress(count / len(futures))
    except BrokenExecutor:
        raise PmcError("A process died, perhaps for want of memory. PMC_WORKERS=1 uses less.") from None
    finally:
        cancelled.value = True
        # It must wait: a pool that is collected before its thread wakes forgets to cancel the queue.
        pool.shutdown(cancel_futures=True)
    return {key: future.result() for key, future in futures.items()}
