"""Real workers. Every wait here is for an event, with a deadline that only a hang would reach."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from pages.kit import cache, hall
from pages.kit.served import serve
from pmc_core.errors import PmcError
from pmc_core.lessons import run_lesson
from pmc_core.lessons.course import LESSONS
from pmc_core.processes import core_count
from tests.harness import eventually, serving
from tests.pages import chores


def unwatched(share):
    pass


@pytest.fixture
def room(monkeypatch):
    """One core, and so two workers."""
    monkeypatch.setattr(hall, "LONGEST_WAIT", 120)
    monkeypatch.setattr(hall, "QUANTUM", 0.3)
    monkeypatch.setattr(os, "environ", os.environ.copy())
    (opened := hall.Hall()).open(1, chores.own_pid)
    with ThreadPoolExecutor(8) as visitors:
        opened.visit = lambda task, watch=unwatched: visitors.submit(opened.run, task, watch)
        yield opened
        opened.close()


@pytest.fixture
def endless(tmp_path):
    """A task that goes on until `end` is called. `pids` are the processes that have begun it."""
    task = partial(chores.until_there_is, tmp_path / "end")
    task.end, task.pids = (
        (tmp_path / "end").touch,
        lambda: [int(p.suffix[1:]) for p in tmp_path.glob("end.*")],
    )
    return task


def test_short_runs_pass_long_ones_that_hold_every_worker(room, endless):
    hogs = [room.visit(endless) for _ in range(3)]
    eventually(lambda: len(endless.pids()) == 2)
    assert room.visit(chores.own_pid).result(90) != os.getpid()
    assert not any(hog.done() for hog in hogs)
    endless.end()
    assert {hog.result(90) for hog in hogs} <= set(endless.pids())


def test_a_superseded_run_stops_and_frees_its_worker(room, endless):
    def moves_on(share):
        if share:
            raise KeyError

    for _ in range(3):  # one more than there are workers
        with pytest.raises(KeyError):
            room.visit(endless, moves_on).result(90)


def test_a_run_whose_worker_dies_is_tried_once_more_and_nobody_else_notices(room, endless, tmp_path):
    bystander = room.visit(endless)
    (pid,) = eventually(endless.pids)
    assert room.visit(partial(chores.die_unless_there_is, tmp_path / "died")).result(90) == "survived"
    with pytest.raises(PmcError, match="ended, twice"):
        room.visit(chores.die).result(90)
    endless.end()
    assert bystander.result(90) == pid


def test_a_worker_that_dies_while_idle_is_replaced(room):
    killed = set()
    for _ in range(3):
        pid = room.visit(chores.own_pid).result(90)
        assert pid not in killed
        psutil.Process(pid).kill()
        eventually(lambda pid=pid: not psutil.pid_exists(pid))
        killed.add(pid)


def test_a_full_queue_turns_visitors_away_and_then_recovers(room, endless, monkeypatch):
    monkeypatch.setattr(hall, "QUANTUM", 600)
    monkeypatch.setattr(hall, "MOST_SHORT_RUNS", 1)
    first = room.visit(endless)
    eventually(endless.pids)
    with pytest.raises(hall.Busy):
        room.run(chores.own_pid, unwatched)
    assert not room.has_room()
    endless.end()
    assert first.result(90) and room.has_room() and room.run(chores.own_pid, unwatched)


def test_nobody_waits_without_end_for_a_first_turn(room, endless, monkeypatch):
    monkeypatch.setattr(hall, "QUANTUM", 600)
    room.visit(endless)
    eventually(endless.pids)
    monkeypatch.setattr(hall, "LONGEST_WAIT", 0.1)
    with pytest.raises(hall.Busy):
        room.visit(chores.own_pid).result(90)


def test_a_worker_gives_the_same_run_and_the_same_refusal(room):
    settings = LESSONS["front"].settings(n=300, seed=7)
    assert room.run(partial(serve, "front", settings), unwatched).payload == (
        run_lesson("front", n=300, seed=7).payload
    )
    with pytest.raises(PmcError, match=r"^Too large\.$"):
        room.run(chores.refuse, unwatched)


def test_where_no_process_can_start_the_server_computes(monkeypatch):
    def refuse(rehearsal):
        raise OSError("no semaphores here")

    monkeypatch.setattr(hall, "Worker", refuse)
    (room := hall.Hall()).open(2, chores.own_pid)
    assert room.run(chores.own_pid, unwatched) == os.getpid()


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_no_worker_outlives_the_server(ending):
    with serving(env=os.environ | {"PMC_WORKERS": "1"}) as (_, process):
        children = psutil.Process(process.pid).children(recursive=True)
        assert len(children) >= 2
        getattr(process, ending)()
        process.wait(90)
    eventually(lambda: not any(each.is_running() and each.status() != "zombie" for each in children))


def test_a_bad_number_of_workers_is_named(monkeypatch):
    monkeypatch.setenv("PMC_WORKERS", "two")
    with pytest.raises(PmcError, match="PMC_WORKERS"):
        core_count()


def test_runs_are_shared_unless_they_hold_a_visitors_data():
    for data, shared in (("", True), ("x,y\n1,2\n2,3\n3,7\n", False)):
        settings = LESSONS["your-problem"].settings(data=data, evaluations=2000)
        first, second = (cache.run_for("your-problem", settings, unwatched) for _ in range(2))
        assert (first is second) == shared


def test_a_room_that_opens_one_link_shares_one_run_even_if_the_first_to_ask_leaves(monkeypatch):
    calls, settings = [], LESSONS["front"].settings(n=100, seed=987)

    def slowly(name, settings, progress):
        calls.append(name)
        time.sleep(0.3)
        if len(calls) == 1:
            raise KeyError
        return serve(name, settings, progress)

    monkeypatch.setattr(cache, "serve", slowly)
    with ThreadPoolExecutor(6) as visitors:
        runs = [visitors.submit(cache.run_for, "front", settings, unwatched) for _ in range(6)]
    served = [run.result() for run in runs if not run.exception()]
    assert len(calls) == 2 and len(served) == 5 and len(set(served)) == 1


def test_a_download_of_a_quick_run_has_the_numbers_that_were_shown():
    run = cache.run_for("front", LESSONS["front"].settings(n=200, seed=5), unwatched)
    assert cache.whole_report(run).payload == run.payload
