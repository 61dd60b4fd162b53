"""Models keep their densities, and handouts and sites that a release accepted or wrote still open."""

import re
import shutil

import pytest

import pmc_core as pmc
from pmc_core.publish.site_folder import RECORD, write_folder
from tests.release import surface

RELEASE = "5f58b26"
MODELS = surface.read(RELEASE, "models.json")


@pytest.mark.parametrize("text", MODELS)
def test_a_model_has_the_density_that_it_had(text):
    target = pmc.Target.from_formula(text, data=pmc.read_table(surface.saved(RELEASE, "table.csv")))
    assert list(target.names) == MODELS[text]["names"]
    assert target.logpdf(MODELS[text]["points"]) == pytest.approx(MODELS[text]["logpdf"], rel=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["handout.md", "lab.md"])
def test_a_handout_opens_whole(name, tmp_path):
    source = surface.saved(RELEASE, name)
    status, _, err = surface.printed("export", source, "-o", tmp_path / "page.html")
    assert (status, err) == (0, "")
    text, page = source.read_text(encoding="utf-8"), (tmp_path / "page.html").read_text(encoding="utf-8")
    assert page.count('class="pmc-host"') == len(re.findall(r"(?m)^(?:```|~~~)pmc", text))
    assert page.count("<math") >= text.count("$$") // 2
    last_prose = re.findall(r"(?m)^[A-Z][a-z]+(?: [a-z]+){3}", text)[-1]
    assert last_prose in page


def test_a_site_is_replaced_by_its_record(tmp_path):
    for name, content in (surface.SITE | {"mine.html": b"the teacher's"}).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    shutil.copy(surface.saved(RELEASE, "site-record.json"), tmp_path / RECORD)
    write_folder(tmp_path, {"index.html": b"new"})
    left = {path.name: path.read_bytes() for path in tmp_path.rglob("[!.]*") if path.is_file()}
    assert left == {"index.html": b"new", "mine.html": b"the teacher's"}
