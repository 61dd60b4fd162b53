"""The docs' examples run, and their links lead somewhere."""

import re
import shlex
import subprocess
import sys
from urllib.parse import parse_qsl, urlsplit

import pytest
from streamlit.testing.v1 import AppTest

import pmc_core as pmc
from pages.kit.routing import page_script
from pmc_core.cli import main
from pmc_core.formula.distributions import DISTRIBUTIONS
from tests.harness import ROOT

TEXTS = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
LINKS = [(path, link) for path, text in TEXTS.items() for link in re.findall(r"\]\((\S+?)\)", text)]


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", [path for path, text in TEXTS.items() if blocks(text, "python")], ids=lambda path: path.name
)
def test_python_examples(path):
    done = subprocess.run(
        [sys.executable, "-c", "\n".join(blocks(TEXTS[path], "python"))],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.slow
def test_commands_and_the_formula(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.csv").write_text("x,y\n" + "".join(f"{x},{2 * x + x % 3}\n" for x in range(12)))
    text = TEXTS[ROOT / "docs/own-problem.md"]
    assert {main(shlex.split(line)[1:]) for line in blocks(text, "sh")[0].splitlines()} == {0}
    data = {"dose": [1, 2], "y": [2, 3], "site": ["north", "south"]}
    data |= {"control": [1, 2], "treated": [3, None], "failed": [1, 0], "t": [4, None], "stop": [9, 9]}
    model, gaps, density = (pmc.Target.from_formula(each, data=data).names for each in blocks(text, "text"))
    assert gaps == ("m", "s", "d", "r")
    assert model == ("a[north]", "a[south]", "b", "s", "mu", "tau") and density == ("a", "b", "σ")


@pytest.mark.slow
@pytest.mark.parametrize("link", sorted({link for _, link in LINKS if link.startswith("http")}))
def test_links_into_the_app(link):
    parts = urlsplit(link)
    app = AppTest.from_file(str(page_script(parts.path[1:] or "front")), default_timeout=120)
    app.query_params.update(parse_qsl(parts.query))
    app.run()
    assert parts.netloc == "localhost:8501" and app.get("bidi_component")
    assert not (
        app.exception or app.error or [box for box in app.warning if "Do not believe" not in box.value]
    )


def test_links_between_pages():
    for path, link in LINKS:
        if not link.startswith("http"):
            name, _, anchor = link.partition("#")
            assert (page := path.parent / name if name else path).exists(), link
            assert not anchor or f"#-{anchor}\n" in TEXTS[page].lower().replace(" ", "-"), link


def test_every_public_name_and_distribution_is_documented():
    assert [name for name in [*pmc.__all__, *DISTRIBUTIONS] if name not in "".join(TEXTS.values())] == []


def test_ci_runs_the_readmes_test_command():
    assert 'pip install -e ".[test]" && pytest' in TEXTS[ROOT / "README.md"]
    assert 'pip install -e ".[test]" && pytest' in (ROOT / ".ci/run").read_text().replace(" -q", "")
