"""Precompute the runs of a static site, on every core."""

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
from pmc_core.publish.export import run_heading, settings_section, verdict_boxes
from pmc_core.publish.metadata import lesson_metadata
from pmc_core.publish.run_text import run_text, split_payload

PREDICTED = "run=predicted"
# In a worker, this becomes a flag in shared memory that the parent sets.
_cancelled = c_bool()


@dataclass(frozen=True)
class PrecomputedRun:
    """The two files of a run: its static layers, and its `run_text` without them."""

    static_layers: str
    run: str


def precomputed_query(settings: Settings, name: str, value: Any) -> str:
    spec = settings.specs()[name]
    return urlencode({name: spec.text(spec.clean(value))})


def precomputed_settings(lesson: Lesson[Any, Any]) -> dict[str, Settings]:
    """Return the settings that the site offers, by query string. Several may be equal."""
    opening = lesson.opening()
    found = {"": opening} | {f"preset={name}": lesson.preset(name) for name in lesson.presets}
    for name, values in lesson.precomputed.items():
        found |= {precomputed_query(opening, name, value): opening.changed({name: value}) for value in values}
    return found | {PREDICTED: lesson.predicted()}


def _set_cancel_flag(cancelled: c_bool) -> None:
    global _cancelled
    _cancelled = cancelled


def _stop_if_cancelled(fraction: float) -> None:
    if _cancelled.value:
        raise CancelledError


def _compute(name: str, settings: Settings) -> PrecomputedRun:
    _stop_if_cancelled(0)
    report = LESSONS[name].report(settings, _stop_if_cancelled)
    header = {
        "about": lesson_metadata(report),
        "above": run_heading(report),
        "verdict": verdict_boxes(report),
        "settings": settings_section(report),
    }
    static_layers, board = split_payload(report.payload)
    return PrecomputedRun(static_layers.decode(), run_text(header, board).decode())


def make_runs(names: Sequence[str], progress: Progress) -> Mapping[tuple[str, Settings], PrecomputedRun]:
    wanted = dict.fromkeys(
        (name, settings) for name in names for settings in precomputed_settings(LESSONS[name]).values()
    )
    cancelled = CONTEXT.RawValue(c_bool)
    pool = process_pool(
        min(core_count(), len(wanted), 61), _set_cancel_flag, cancelled
    )  # Windows allows no more
    try:
        with interrupts_deferred():
            futures = {key: pool.submit(_compute, *key) for key in wanted}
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
