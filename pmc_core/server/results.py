"""The part of a report that a page needs, which is much cheaper to send between processes and to cache."""

import time
from dataclasses import dataclass
from typing import Any

from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.experiment import Progress
from pmc_core.lessons.kit.settings import Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.publish.metadata import lesson_metadata
from pmc_core.viz.board import Board
from pmc_core.weights.sample import WeightedSample

# A quicker run is computed again if its data are downloaded.
_MIN_SECONDS_TO_KEEP_ARRAYS = 0.5

Arrays = tuple[Board, WeightedSample | None]


@dataclass(frozen=True, eq=False)
class RunResult:
    """A finished run. It has its lesson's name, since a lesson cannot be pickled."""

    name: str
    settings: Settings
    verdict: Verdict
    payload: bytes
    about: dict[str, Any]
    has_sample: bool
    arrays: Arrays | None

    @property
    def size(self) -> int:
        """The approximate size in bytes. A board repeats the payload's numbers in double precision."""
        if self.arrays is None:
            return len(self.payload)
        sample = self.arrays[1]
        return 4 * len(self.payload) + (sample.points.nbytes + 2 * sample.weights.nbytes if sample else 0)


def compute_result(name: str, settings: Settings, progress: Progress) -> RunResult:
    began = time.process_time()
    report = LESSONS[name].report(settings, progress)
    arrays = (
        (report.board, report.sample) if time.process_time() - began > _MIN_SECONDS_TO_KEEP_ARRAYS else None
    )
    has_sample = report.sample is not None
    return RunResult(
        name, settings, report.verdict, report.payload, lesson_metadata(report), has_sample, arrays
    )


def compute_arrays(name: str, settings: Settings, progress: Progress) -> Arrays:
    report = LESSONS[name].report(settings, progress)
    return report.board, report.sample
