"""The command in other folders, on other systems, and when its output fails."""

import codecs
import csv
import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import CancelledError
from pathlib import Path

import pandas as pd
import pytest

from pmc_core.cli import classroom, main
from pmc_core.lessons.course import LESSONS
from pmc_core.publish import site_runs
from tests.harness import ROOT, free_port, running

# As the installed script starts: the current folder is not on the path.
COMMAND = [sys.executable, "-P", "-m", "pmc_core"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_it_starts_beside_modules_with_the_names_of_its_own(tmp_path):
    for name in ("here/pages/__init__.py", "here/streamlit.py", "here/numpy.py", "path/pages/__init__.py"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("raise SystemExit('the wrong module')")
    port = free_port()
    command = [*COMMAND, "--host", "127.0.0.1", "--port", str(port), "--no-browser"]
    environment = ENVIRONMENT | {"PYTHONPATH": os.pathsep.join([str(tmp_path / "path"), str(ROOT)])}
    with running(command, f"http://127.0.0.1:{port}/", cwd="here", env=environment) as server:
        assert server.poll() is None


@pytest.mark.parametrize(
    "virtual",
    [
        ("bridge100", "192.168.64.1"),
        ("bridge101", "10.211.55.2"),
        ("vnic0", "10.37.129.2"),
        ("ipsec0", "192.0.0.6"),
        ("lxdbr0", "10.8.0.3"),
        ("VMware Network Adapter VMnet8", "192.168.80.3"),
        ("TAP-Windows Adapter V9", "10.8.0.6"),
        ("WireGuard Tunnel", "10.2.0.2"),
        ("unheard0", "10.0.3.1"),
    ],
)
@pytest.mark.parametrize("real", [("en0", "192.168.1.20"), ("br0", "10.1.2.3"), ("Wi-Fi 6", "131.111.5.9")])
def test_the_classroom_gets_the_real_network(virtual, real):
    assert classroom.lan_address([virtual, real]) == real[1]
    assert classroom.lan_address([virtual]) == virtual[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "flags", "is_marked"),
    [("θ", [], True), ("x", [], False), ("θ", ["--no-bom"], False), ("x", ["--bom"], True)],
)
def test_a_byte_order_mark_goes_only_where_a_name_needs_it(name, flags, is_marked):
    assert main(["fit", f"-{name}^2", "--evaluations", "2000", "--out", "s.csv", *flags]) == 0
    assert Path("s.csv").read_bytes().startswith(codecs.BOM_UTF8 * is_marked + name.encode())
    assert pd.read_csv("s.csv").columns[0] == name


def test_chart_data_keep_their_first_name_for_any_reader():
    assert main(["run", "simplex", "--out", "c.csv"]) == 0
    text = Path("c.csv").read_text(encoding="utf-8")
    assert not text.isascii() and next(csv.reader(text.splitlines()))[0] == "panel"


def test_a_precision_beyond_floating_point_is_refused(capsys):
    assert main(["fit", "-x^2", "--precision", "1e-300"]) == 2
    assert "at least 1e-15" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="only Linux has a device that is always full")
@pytest.mark.parametrize("words", [["presets"], ["--help"], ["fit", "-x^2", "--json"]])
def test_a_full_disk_gets_one_line(words):
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run([*COMMAND, *words], stdout=full, stderr=subprocess.PIPE, env=ENVIRONMENT)
    assert ended.returncode == 2
    assert ended.stderr == b"pmc-lab: Cannot write the output: No space left on device.\n"


@pytest.mark.slow
def test_an_interrupted_site_leaves_no_worker_and_no_run(monkeypatch):
    futures, others = [], set(multiprocessing.active_children())

    def interrupt(submitted):
        futures.extend(submitted)
        raise KeyboardInterrupt

    monkeypatch.setattr(site_runs, "as_completed", interrupt)
    assert main(["site", "course"]) == 130
    assert set(multiprocessing.active_children()) <= others and not Path("course").exists()
    assert len(futures) > len(LESSONS)
    assert all(future.cancelled() or isinstance(future.exception(0), CancelledError) for future in futures)
