import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FLOORS = {
    **dict.fromkeys(["errors", "arrays", "checks", "parallel"], 0),
    **dict.fromkeys(["densities", "weights", "formula", "tables"], 1),
    **dict.fromkeys(["pmc", "amis", "fitting", "filtering", "mcmc", "jump"], 2),
    "experiments": 3,
    "viz": 4,
    "lessons": 5,
    "cli": 6,
}
SOURCES = [
    path
    for path in (ROOT / "pmc_core").rglob("*.py")
    if path.parent.name != "pmc_core" or "__" not in path.name
]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_only_go_down():
    for path in SOURCES:
        floor = FLOORS[path.relative_to(ROOT / "pmc_core").parts[0].removesuffix(".py")]
        for name in imports(path):
            top, _, rest = name.partition(".")
            assert top not in {"streamlit", "pages"}, path
            assert top != "pmc_core" or FLOORS[rest.partition(".")[0]] <= floor, (path, name)


@pytest.mark.parametrize("module", ["pmc_core", "pmc_core.cli"])
def test_importing_the_core_is_light(module):
    heavy = "{'streamlit', 'plotly', 'pandas', 'scipy.stats'}"
    code = f"import sys, {module}; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"
