import gc
import json
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import pytest

from pmc_core.lessons import run_lesson
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.experiment import silent
from pmc_core.server import addresses, cache
from pmc_core.server.addresses import address_of, product_version, public_address
from pmc_core.server.results import compute_result
from pmc_core.server.scheduler import ServerBusy
from pmc_core.server.visitor import Visitor
from tests.server.requests import fetch

FRONT = public_address("front", LESSONS["front"].settings(n=200, iterations=3))
ON_DATA = LESSONS["playground"].settings(
    target="typed", formula="y ~ normal(a, 1); a ~ normal(0, 9)", data="y\n1\n2\n4\n", n=100, iterations=2
)


def dragged(address, *drags):
    listed = [{"id": k, "setting": s, "part": part, "values": v} for k, (s, part, v) in enumerate(drags)]
    return f"{address}&{urlencode({'_drags': json.dumps(listed)})}"


def test_a_public_run_is_the_lessons_own_and_may_be_cached():
    answer = fetch(FRONT)
    header, payload = answer.run()
    assert payload == run_lesson("front", n=200, iterations=3).payload
    assert header["address"] == FRONT and header["about"]["lesson"] == "front"
    assert answer.headers["cache-control"].startswith("public")
    without = fetch(f"{FRONT}&_have={header['staticLayers']}").run()[1]
    assert without == payload[payload.index(b"\n") :]


@pytest.mark.parametrize("name", LESSONS)
def test_every_presets_address_leads_back_to_its_settings(name, monkeypatch):
    asked = []

    def note(name, settings, *others):
        asked.append(settings)
        raise ServerBusy

    monkeypatch.setattr("pmc_core.server.routes.get_run", note)
    presets = [LESSONS[name].preset(each) for each in LESSONS[name].presets]
    assert [fetch(public_address(name, settings)).status for settings in presets] == [503] * len(presets)
    assert asked == presets


def test_drags_give_the_run_of_the_changed_settings_and_name_its_address():
    header, payload = fetch(dragged(FRONT, ("alpha", "0 1 2", [0.2, 0.3]))).run()
    report = run_lesson("front", n=200, iterations=3, alpha="0.5, 0.2, 0.3")
    assert payload == report.payload and header["address"] == public_address("front", report.settings)


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        (FRONT.replace(product_version(), "0" * 12), 404, "another version"),
        (FRONT.replace("front", "nothing"), 404, "no such lesson"),
        (FRONT + "&seed=-1", 422, "Seed must be"),
        (FRONT + "&colour=red", 422, "no setting"),
        (FRONT + "&n=200000&iterations=1000", 422, "too large"),
        (FRONT + "&_drags=[", 422, "own handles"),
        (FRONT + "&_drags=" + "[" * 5000, 422, "own handles"),
        (dragged(FRONT, ("alpha", "0 1 9", [0.2, 0.3])), 422, "own handles"),
        (dragged(FRONT, ("alpha", "a", [0.2])), 422, "own handles"),
        (dragged(FRONT, ("alpha", "0 1 2", [5, 5])), 422, "α"),
        (FRONT.replace("front", "playground") + "&data=y%0A1%0A2%0A", 422, "Upload them"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_refusal_names_its_cause_and_is_not_cached(address, status, words):
    answer, optional = fetch(address), fetch(address + "&_optional")
    assert (answer.status, optional.status) == (status, 204) and words in answer.body.decode()
    assert "no-store" in answer.headers["cache-control"] and "no-store" in optional.headers["cache-control"]


def test_the_version_follows_the_code(monkeypatch, tmp_path):
    (source := tmp_path / "lesson.py").write_text("n = 1")
    monkeypatch.setattr(addresses, "__file__", str(tmp_path / "server" / "addresses.py"))
    before = product_version.__wrapped__()
    source.write_text("n = 2")
    assert product_version.__wrapped__() != before


@pytest.mark.slow
def test_a_run_on_a_visitors_data_is_theirs_alone():
    owner, other = Visitor(), Visitor()
    run, token = cache.get_run("playground", ON_DATA, silent, owner), owner.token
    address = address_of(run, owner)
    drag = dragged(address, ("alpha", "0 1 2", [0.2, 0.3]))
    for each in (address, drag):
        assert fetch(each, token).headers["cache-control"] == "private, no-store"
        assert [fetch(each, sent).status for sent in (token, other.token, "")] == [200, 404, 404]
    assert fetch(address, token).run()[1] == run.payload and token not in address
    assert cache.cached_run("playground", ON_DATA, other) is None
    del owner
    gc.collect()
    assert fetch(address, token).status == 404


def test_settings_too_long_for_an_address_are_held_for_the_visitor():
    kernels = "; ".join(f"{'é' * 25}{k}: gaussian walk scale={k + 1}" for k in range(10))
    settings, visitor = LESSONS["front"].settings(kernels=kernels, n=100, iterations=1), Visitor()
    address = address_of(run := cache.get_run("front", settings, silent, visitor), visitor)
    assert len(address) < 100 and fetch(address, visitor.token).run()[1] == run.payload


def test_a_closed_request_stops_its_run(monkeypatch):
    steps = []

    def endless(name, settings, progress):
        for step in range(500):
            steps.append(step)
            progress(0)
            time.sleep(0.01)

    monkeypatch.setattr(cache, "compute_result", endless)
    assert fetch(FRONT + "&seed=77", leaves=lambda: len(steps) > 3).status == 503 and 3 < len(steps) < 400


def test_the_page_and_the_player_share_one_run(monkeypatch):
    calls, settings = [], LESSONS["front"].settings(n=100, iterations=2, seed=654)

    def slowly(*arguments):
        calls.append(1)
        time.sleep(0.3)
        return compute_result(*arguments)

    monkeypatch.setattr(cache, "compute_result", slowly)
    with ThreadPoolExecutor(1) as page:
        run = page.submit(cache.get_run, "front", settings, silent, Visitor())
        assert fetch(public_address("front", settings)).run()[1] == run.result().payload
    assert calls == [1]
