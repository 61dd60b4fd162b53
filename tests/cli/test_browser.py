"""`pmc-lab` opens a browser: once, when the server answers, and only if it should."""

import io
import os
import shlex
import socket
import sys
import time

import pytest

from pmc_core.cli import browser, classroom, main
from tests.harness import free_port, running

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the stand-ins are for POSIX")

STAND_IN = """import sys, urllib.request
status = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(sys.argv[2]).status
with open(sys.argv[1], "a") as log:
    log.write(f"{sys.argv[2]} {status}\\n")
"""


@pytest.mark.slow
def test_a_stand_in_browser_finds_the_server_ready(tmp_path):
    (script := tmp_path / "browser.py").write_text(STAND_IN)
    (log := tmp_path / "opened").touch()
    port = free_port()
    address = f"http://127.0.0.1:{port}/a/b/"
    options = ["--host", "127.0.0.1", "--port", str(port), "--base-path", "/a/b"]
    environment = os.environ | {"BROWSER": shlex.join([sys.executable, str(script), str(log)]) + " %s"}
    with running([sys.executable, "-m", "pmc_core", *options], address, env=environment):
        deadline = time.monotonic() + 90
        while not log.read_text() and time.monotonic() < deadline:
            time.sleep(0.1)
        assert browser.is_reachable(address)
    assert log.read_text() == f"{address} 200\n"


@pytest.mark.parametrize(
    ("options", "url"),
    [
        ([], "http://localhost:8501/"),
        (["--port", "9000", "--base-path", "pmc/"], "http://localhost:9000/pmc/"),
        (["--host", "0.0.0.0"], "http://localhost:8501/"),
        (["--host", "::1"], "http://[::1]:8501/"),
        (["--classroom"], "http://localhost:8501/"),
        (["--no-browser"], ""),
        (["--classroom", "--no-browser"], ""),
    ],
)
def test_the_address_to_open(monkeypatch, options, url):
    def become_the_server(program, command, environment):
        raise SystemExit((command, environment))

    monkeypatch.setenv(browser.URL_VARIABLE, "left over")
    monkeypatch.setattr(socket, "create_server", lambda address, family: io.BytesIO())
    monkeypatch.setattr(classroom, "adapter_addresses", lambda: [("wlan0", "192.168.1.20")])
    monkeypatch.setattr(os, "execve", become_the_server)
    with pytest.raises(SystemExit) as started:
        main(options)
    command, environment = started.value.code
    assert environment[browser.URL_VARIABLE] == url and "--server.headless=true" in command


@pytest.mark.parametrize(("display", "threads"), [("", 0), (":0", 1)])
def test_it_opens_once_and_only_with_a_display(monkeypatch, display, threads):
    started = []
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(os, "environ", {browser.URL_VARIABLE: "http://localhost:8501/", "DISPLAY": display})
    monkeypatch.setattr(browser.threading.Thread, "start", lambda thread: started.append(thread))
    browser.open_if_asked()
    browser.open_if_asked()
    assert len(started) == threads


@pytest.mark.parametrize(("timeout", "expected"), [(600, ["no", "no", "yes", "open"]), (-1, ["no"])])
def test_it_waits_for_an_answer_but_not_for_ever(monkeypatch, timeout, expected):
    events = []

    def is_reachable(url):
        events.append("yes" if len(events) == 2 else "no")
        return events[-1] == "yes"

    monkeypatch.setattr(browser, "_TIMEOUT", timeout)
    monkeypatch.setattr(browser, "is_reachable", is_reachable)
    monkeypatch.setattr(browser.webbrowser, "open", lambda url: events.append("open"))
    browser.open_when_ready("http://localhost:8501/")
    assert events == expected
