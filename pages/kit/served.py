"""A run as a page needs it, which is far less to send between processes and to keep than its report."""

import time
from dataclasses import dataclass
from typing import Any

from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.experiment import Progress
from pmc_core.lessons.kit.settings import Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.publish.about import about_lesson
from pmc_core.viz.board import Board
from pmc_core.weights.sample import WeightedSample

# In seconds. A quicker run is made again if its numbers are downloaded.
_WORTH_KEEPING = 0.5

Numbers = tuple[Board, WeightedSample | None]


@dataclass(frozen=True, eq=False)
class Served:
    """A lesson cannot be sent between processes, so it goes by its name."""

    name: str
    settings: Settings
    verdict: Verdict
    payload: bytes
    about: dict[str, Any]
    has_sample: bool
    numbers: Numbers | None

    @property
    def size(self) -> int:
        """Roughly: a board holds the payload's numbers again, in double precision."""
        if self.numbers is None:
            return len(self.payload)
        sample = self.numbers[1]
        return 4 * len(self.payload) + (sample.points.nbytes + 2 * sample.weights.nbytes if sample else 0)


def serve(name: str, settings: Settings, progress: Progress) -> Served:
    began = time.process_time()
    report = LESSONS[name].report(settings, progress)
    numbers = (report.board, report.sample) if time.process_time() - began > _WORTH_KEEPING else None
    has_sample = report.sample is not None
    return Served(name, settings, report.verdict, report.payload, about_lesson(report), has_sample, numbers)


def numbers_of(name: str, settings: Settings, progress: Progress) -> Numbers:
    report = LESSONS[name].report(settings, progress)
    return report.board, report.sample
