"""Real workers. Every wait here is for an event, with a deadline that only a hang would reach."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from pmc_core.errors import PmcError
from pmc_core.lessons import run_lesson
from pmc_core.lessons.course import LESSONS
from pmc_core.processes import core_count
from pmc_core.server import cache, scheduler
from pmc_core.server.results import compute_result
from pmc_core.server.visitor import Visitor
from tests.harness import eventually, serving
from tests.server import tasks


def ignore_progress(fraction):
    pass


@pytest.fixture
def pool(monkeypatch):
    """A scheduler with one core, and so two workers."""
    monkeypatch.setattr(scheduler, "MAX_WAIT", 120)
    monkeypatch.setattr(scheduler, "QUANTUM", 0.3)
    monkeypatch.setattr(os, "environ", os.environ.copy())
    (opened := scheduler.Scheduler()).open(1, tasks.own_pid)
    with ThreadPoolExecutor(8) as visitors:
        opened.submit = lambda task, watch=ignore_progress: visitors.submit(opened.run, task, watch)
        yield opened
        opened.close()


@pytest.fixture
def endless(tmp_path):
    """A task that goes on until `end` is called. `pids` are the processes that have begun it."""
    task = partial(tasks.wait_for_file, tmp_path / "end")
    task.end, task.pids = (
        (tmp_path / "end").touch,
        lambda: [int(p.suffix[1:]) for p in tmp_path.glob("end.*")],
    )
    return task


@pytest.mark.slow
def test_short_runs_pass_long_ones_that_hold_every_worker(pool, endless):
    long_runs = [pool.submit(endless) for _ in range(3)]
    eventually(lambda: len(endless.pids()) == 2)
    assert pool.submit(tasks.own_pid).result(90) != os.getpid()
    assert not any(run.done() for run in long_runs)
    endless.end()
    assert {run.result(90) for run in long_runs} <= set(endless.pids())


@pytest.mark.slow
def test_a_superseded_run_stops_and_frees_its_worker(pool, endless):
    def moves_on(fraction):
        if fraction:
            raise KeyError

    for _ in range(3):  # one more than there are workers
        with pytest.raises(KeyError):
            pool.submit(endless, moves_on).result(90)


@pytest.mark.slow
def test_a_run_whose_worker_dies_is_tried_once_more_and_nobody_else_notices(pool, endless, tmp_path):
    bystander = pool.submit(endless)
    (pid,) = eventually(endless.pids)
    assert pool.submit(partial(tasks.die_unless_file_exists, tmp_path / "died")).result(90) == "survived"
    with pytest.raises(PmcError, match="ended, twice"):
        pool.submit(tasks.die).result(90)
    endless.end()
    assert bystander.result(90) == pid


@pytest.mark.slow
def test_a_worker_that_dies_while_idle_is_replaced(pool):
    killed = set()
    for _ in range(3):
        pid = pool.submit(tasks.own_pid).result(90)
        assert pid not in killed
        psutil.Process(pid).kill()
        eventually(lambda pid=pid: not psutil.pid_exists(pid))
        killed.add(pid)


@pytest.mark.slow
def test_a_full_queue_turns_visitors_away_and_then_recovers(pool, endless, monkeypatch):
    monkeypatch.setattr(scheduler, "QUANTUM", 600)
    monkeypatch.setattr(scheduler, "MAX_SHORT_RUNS", 1)
    first = pool.submit(endless)
    eventually(endless.pids)
    with pytest.raises(scheduler.ServerBusy):
        pool.run(tasks.own_pid, ignore_progress)
    assert not pool.has_capacity()
    endless.end()
    assert first.result(90) and pool.has_capacity() and pool.run(tasks.own_pid, ignore_progress)


@pytest.mark.slow
def test_nobody_waits_without_end_for_a_first_turn(pool, endless, monkeypatch):
    monkeypatch.setattr(scheduler, "QUANTUM", 600)
    pool.submit(endless)
    eventually(endless.pids)
    monkeypatch.setattr(scheduler, "MAX_WAIT", 0.1)
    with pytest.raises(scheduler.ServerBusy):
        pool.submit(tasks.own_pid).result(90)


@pytest.mark.slow
def test_a_worker_gives_the_same_run_and_the_same_refusal(pool):
    settings = LESSONS["front"].settings(n=300, seed=7)
    assert pool.run(partial(compute_result, "front", settings), ignore_progress).payload == (
        run_lesson("front", n=300, seed=7).payload
    )
    with pytest.raises(PmcError, match=r"^Too large\.$"):
        pool.run(tasks.refuse, ignore_progress)


def test_where_no_process_can_start_the_server_computes(monkeypatch):
    def refuse(warm_up):
        raise OSError("no semaphores here")

    monkeypatch.setattr(scheduler, "Worker", refuse)
    (pool := scheduler.Scheduler()).open(2, tasks.own_pid)
    assert pool.run(tasks.own_pid, ignore_progress) == os.getpid()


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_no_worker_outlives_the_server(ending):
    with serving(env=os.environ | {"PMC_WORKERS": "1"}) as (_, process):
        children = psutil.Process(process.pid).children(recursive=True)
        assert len(children) >= 2
        getattr(process, ending)()
        process.wait(90)
    eventually(lambda: not any(each.is_running() and each.status() != "zombie" for each in children))


@pytest.mark.slow
@pytest.mark.skipif(not psutil.LINUX, reason="only Linux reports a worker's size")
@pytest.mark.parametrize(("megabytes", "is_replaced"), [(20, False), (400, True)])
def test_a_worker_that_keeps_too_much_is_replaced(pool, megabytes, is_replaced):
    pid = pool.submit(partial(tasks.keep_memory, megabytes)).result(90)
    if is_replaced:
        eventually(lambda: not psutil.pid_exists(pid))
    assert pool.submit(tasks.own_pid).result(90) != os.getpid()
    assert psutil.pid_exists(pid) != is_replaced


def test_a_bad_number_of_workers_is_named(monkeypatch):
    monkeypatch.setenv("PMC_WORKERS", "two")
    with pytest.raises(PmcError, match="PMC_WORKERS"):
        core_count()


@pytest.mark.slow
def test_runs_are_shared_unless_they_hold_a_visitors_data():
    for data, shared in (("", True), ("x,y\n1,2\n2,3\n3,7\n", False)):
        settings = LESSONS["your-problem"].settings(data=data, evaluations=2000)
        first, second = (
            cache.get_run("your-problem", settings, ignore_progress, Visitor()) for _ in range(2)
        )
        assert (first is second) == shared


def test_visitors_who_open_one_link_share_one_run_even_if_the_first_to_ask_leaves(monkeypatch):
    calls, settings = [], LESSONS["front"].settings(n=100, seed=987)

    def slowly(name, settings, progress):
        calls.append(name)
        time.sleep(0.3)
        if len(calls) == 1:
            raise KeyError
        return compute_result(name, settings, progress)

    monkeypatch.setattr(cache, "compute_result", slowly)
    with ThreadPoolExecutor(6) as visitors:
        runs = [
            visitors.submit(cache.get_run, "front", settings, ignore_progress, Visitor()) for _ in range(6)
        ]
    results = [run.result() for run in runs if not run.exception()]
    assert len(calls) == 2 and len(results) == 5 and len(set(results)) == 1


def test_a_download_of_a_quick_run_has_the_numbers_that_were_shown():
    run = cache.get_run("front", LESSONS["front"].settings(n=200, seed=5), ignore_progress, Visitor())
    assert cache.full_report(run).payload == run.payload
