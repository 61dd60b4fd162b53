import threading
import time

import pytest

from pages.kit import cache, turns
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.outcome import silent


def test_a_long_run_gives_way_to_a_new_one(monkeypatch):
    monkeypatch.setattr(turns, "QUANTUM", 0.01)
    monkeypatch.setattr(turns, "PATIENCE", 600)
    queue, started, served = turns.Turns(), threading.Event(), threading.Event()

    def endless():
        with queue.taken(silent) as progress:
            started.set()
            deadline = time.monotonic() + 60
            while not served.is_set() and time.monotonic() < deadline:
                progress(0.5)

    hog = threading.Thread(target=endless)
    hog.start()
    started.wait()
    with queue.taken(silent):
        assert hog.is_alive()
        served.set()
    hog.join()


def test_a_stopped_run_gives_its_turn_back(monkeypatch):
    monkeypatch.setattr(turns, "PATIENCE", 600)
    queue = turns.Turns()
    with pytest.raises(KeyError), queue.taken(silent):
        raise KeyError
    other = threading.Thread(target=lambda: queue.taken(silent).__enter__(), daemon=True)
    other.start()
    other.join(60)
    assert not other.is_alive()


def test_runs_are_shared_unless_they_hold_a_visitors_data():
    lesson = LESSONS["your-problem"]
    for data, shared in (("", True), ("x,y\n1,2\n2,3\n3,7\n", False)):
        settings = lesson.settings(data=data, evaluations=2000)
        assert (
            cache.report_for(lesson, settings, silent) is cache.report_for(lesson, settings, silent)
        ) == shared
