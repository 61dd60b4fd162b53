import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.folder import folder_of

ROOT = Path(__file__).parent.parent
FLOORS = {
    **dict.fromkeys(["errors", "arrays", "checks", "parallel", "processes", "text"], 0),
    **dict.fromkeys(["densities", "weights", "formula", "tables"], 1),
    "modes": 2,
    "diagnostics": 3,
    **dict.fromkeys(["samplers", "filtering", "mcmc", "jump"], 4),
    "fitting": 5,
    **dict.fromkeys(["problems", "viz", "racing"], 6),
    "lessons": 7,
    "publish": 8,
    **dict.fromkeys(["cli", "server"], 9),
    # The public names, which nothing inside may import.
    **dict.fromkeys(["__init__", "__main__"], 10),
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}".split(".") for alias in node.names)


IMPORTS = [
    (path.relative_to(ROOT).with_suffix("").parts, tuple(name))
    for path in (ROOT / "pmc_core").rglob("*.py")
    for name in imports(path)
]
# From one of our modules to another, each as its path below the package.
EDGES = [(source[1:], name[1:]) for source, name in IMPORTS if name[0] == "pmc_core"]
FOLDERS = {folder_of(name).relative_to(ROOT / "pmc_core").parts for name in LESSONS}


def test_only_the_app_knows_streamlit():
    assert [source for source, name in IMPORTS if name[0] in {"streamlit", "pages"}] == []


def test_imports_only_go_down():
    assert [(source, name) for source, name in EDGES if FLOORS[name[0]] > FLOORS[source[0]]] == []


@pytest.mark.parametrize("within", [(), ("lessons",)])
def test_there_is_no_circle(within):
    """Among the packages, and among the groups of lessons."""
    depth, graph = len(within), {}
    for source, name in EDGES:
        if source[:depth] == name[:depth] == within and source[depth] != name[depth]:
            graph.setdefault(source[depth], set()).add(name[depth])
    assert len(list(TopologicalSorter(graph).static_order())) > 4


def test_no_lesson_imports_another():
    crossings = [
        (folder, source)
        for source, name in EDGES
        for folder in FOLDERS
        if source[0] == "lessons" and name[: len(folder)] == folder
    ]
    assert crossings and [source for folder, source in crossings if source[: len(folder)] != folder] == []


def test_every_folder_is_in_the_course_and_has_its_three_files():
    assert {path.parent for path in ROOT.glob("pmc_core/lessons/**/lesson.md")} == {*map(folder_of, LESSONS)}
    for name in LESSONS:
        assert {"experiment.py", "charts.py", "lesson.md"} <= {
            path.name for path in folder_of(name).iterdir()
        }


@pytest.mark.slow
@pytest.mark.parametrize("module", ["pmc_core", "pmc_core.cli"])
def test_importing_the_core_is_light(module):
    heavy = "{'streamlit', 'plotly', 'pandas', 'scipy.stats'}"
    code = f"import sys, {module}; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"
