import json
import sys
import time

import numpy as np
import pandas as pd
import pytest

from pmc_core.cli import classroom, main, output
from pmc_core.errors import PmcError
from pmc_core.lessons import run_lesson
from pmc_core.publish import saving


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def as_json(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.slow
def test_fit_on_a_messy_file_against_the_closed_form(tmp_path, capsys):
    (tmp_path / "d.csv").write_text("Trial\n\nid;Größe (m)\na;1,5\nb;2,5\nc;3,5\nd;0,5\n", encoding="cp1252")
    result = as_json(
        capsys, "fit", "-sum((Größe_m-mu)^2)/2", "--data", "d.csv", "--bounds", "-9<mu<9", "--out", "s.csv"
    )
    assert result["mean"]["mu"] == pytest.approx(2, abs=4 * result["mean_error"]["mu"])
    assert result["std"]["mu"] == pytest.approx(0.5, abs=4 * result["std_error"]["mu"])
    written = pd.read_csv("s.csv")
    assert written.mu @ written.weight == pytest.approx(result["mean"]["mu"])
    assert main(["fit", "-mu^2", "--data", "d.csv", "--out", "d.csv"]) == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["d.csv", "s.csv"]


@pytest.mark.slow
def test_run_takes_a_preset_or_a_saved_file(tmp_path, capsys):
    report = run_lesson("playground/banana", n=300, seed=4)
    (tmp_path / "saved.json").write_text(
        saving.settings_file(report.lesson, report.settings), encoding="utf-16"
    )
    for words in (["banana", "--set", "n=300", "--seed", "4"], ["saved.json"]):
        assert list(as_json(capsys, "run", *words)["mean"].values()) == report.sample.mean().tolist()


@pytest.mark.slow
def test_the_readable_forms(capsys):
    for words, phrase in (
        (["reproduce", "malefaki"], "The bound is false"),
        (["presets"], "front/stays-put"),
        (["fit", "-x^2"], "No sign of trouble"),
    ):
        assert main(words) == 0
        assert phrase in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["run", "nothing"], "pmc-lab presets"),
        (["run", "none.json"], "No such file"),
        (["run", "front", "--set", "n=1e9"], "Particles"),
        (["run", "front", "--out", "no/where.csv"], "Cannot write"),
        (["fit", "2x"], "column 2"),
        (["fit", "x", "--bounds", "y>0"], "not a parameter"),
        (["fit"], "required"),
        (["run", "playground", "--set", "formula=-x^2"], "no effect"),
        (["export", "front", "--seed", "x"], "Seed"),
        (["reproduce", "euclid"], "Paper"),
        (["--port", "99999"], "Cannot listen"),
    ],
)
def test_bad_input_gets_one_line(capsys, words, cause):
    assert main(words) == 2
    out, error = capsys.readouterr()
    assert not out and cause in error and error.count("\n") == 1


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def refuse(self, other):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "old.csv").write_text("old")
    monkeypatch.setattr(type(path), "replace", refuse)
    with pytest.raises(PmcError, match="No space"):
        output.write_atomically(path, "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_long_work_draws_a_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(time, "monotonic", iter(np.arange(0, 99, 0.3)).__next__)
    with output.progress_bar() as progress:
        progress(0.1)
        progress(0.5)
    shown = capsys.readouterr().err
    assert "50%" in shown and "10%" not in shown


def test_the_lan_address_is_that_of_a_real_adapter():
    adapters = [
        ("lo", "127.0.0.1"),
        ("docker0", "172.17.0.1"),
        ("eth0", "169.254.3.4"),
        ("wlan0", "192.168.1.20"),
    ]
    assert classroom.lan_address(adapters) == "192.168.1.20"
    with pytest.raises(PmcError, match="no network"):
        classroom.lan_address(adapters[:1])
    assert "127.0.0.1" in dict(map(reversed, classroom.adapter_addresses()))
