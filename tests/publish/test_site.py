"""What the static site holds, and what it will not touch."""

import json

import pytest

from pmc_core.cli import main
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.publish import site
from pmc_core.publish.site_folder import RECORD, write_folder
from pmc_core.publish.site_runs import precomputed_settings

FIRST = {"index.html": b"one", "pmc/a.js": b"a", "pmc/b.js": b"b"}
SECOND = {"index.html": b"two", "pmc/c.js": b"c"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != RECORD)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)
def test_every_preset_the_prediction_and_the_precomputed_values_are_offered(lesson):
    runs, opening = precomputed_settings(lesson).values(), lesson.opening()
    assert {lesson.predicted(), *map(lesson.preset, lesson.presets)} <= set(runs)
    for name, values in lesson.precomputed.items():
        assert opening.matters(name) and getattr(opening, name) in values


def test_a_new_site_replaces_the_old_and_leaves_all_else(tmp_path):
    write_folder(tmp_path, FIRST)
    theirs = {"notes.html": b"mine", "pmc/own.js": b"mine", "pmc/b.js": b"edited"}
    for name, content in theirs.items():
        (tmp_path / name).write_bytes(content)
    write_folder(tmp_path, SECOND)
    assert contents(tmp_path) == SECOND | theirs


@pytest.mark.parametrize(("earlier", "why"), [({}, "did not write"), (FIRST, "has changed since")])
def test_a_file_of_the_users_stops_it_before_anything_is_written(tmp_path, earlier, why):
    write_folder(tmp_path, earlier)
    (tmp_path / "index.html").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(PmcError, match=f"index.html, which .*{why}"):
        write_folder(tmp_path, SECOND)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("link", ["index.html", "pmc"])
def test_it_writes_through_no_link(tmp_path, link):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / link).symlink_to(tmp_path / "elsewhere")
    with pytest.raises(PmcError):
        write_folder(tmp_path / "site", FIRST)
    assert not (tmp_path / "elsewhere").exists()


def test_a_record_cannot_reach_outside_the_folder(tmp_path):
    write_folder(tmp_path, FIRST)
    record = json.loads((tmp_path / RECORD).read_text())["files"]
    (tmp_path / "site").mkdir()
    for start in ("../", f"{tmp_path}/"):
        stolen = {start + name: digests for name, digests in record.items()}
        (tmp_path / "site" / RECORD).write_text(json.dumps({"files": stolen}))
        write_folder(tmp_path / "site", {})
    assert contents(tmp_path) == FIRST


@pytest.mark.parametrize("record", ["", "[]", '{"files": 3}', '{"files": {"a": 1}}', "[" * 100_000])
def test_a_strange_record_is_left_alone(tmp_path, record):
    (tmp_path / RECORD).write_text(record)
    with pytest.raises(PmcError, match="not the record of a site"):
        write_folder(tmp_path, FIRST)


@pytest.mark.parametrize("folder", [".", "arena.html", "arena.html/below"])
def test_the_command_refuses_before_it_runs_anything(tmp_path, monkeypatch, capsys, folder):
    monkeypatch.delattr(site, "make_runs")
    (tmp_path / "arena.html").write_text("mine")
    assert main(["site", str(tmp_path / folder)]) == 2
    assert "arena.html" in capsys.readouterr().err
