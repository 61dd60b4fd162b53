"""Bundle the player's JavaScript and CSS, and find plotly.js."""

import posixpath
import re
from collections.abc import Iterable
from functools import cache
from graphlib import TopologicalSorter
from importlib.resources import files

_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[\w./-]+\.js)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ", re.MULTILINE)
_STYLES = (
    "player/player.css",
    "charts/panels.css",
    "pointer/handles.css",
    "player/quiz.css",
    "player/presenter.css",
    "saving/print.css",
)


@cache
def web_source(name: str) -> str:
    return (files("pmc_core.viz") / "web" / name).read_text(encoding="utf-8")


def _imports(names: Iterable[str]) -> dict[str, list[str]]:
    """Return the import graph of some modules: each module that they need, with that one's own imports."""
    found, waiting = dict[str, list[str]](), list(names)
    while waiting:
        if (module := waiting.pop()) not in found:
            found[module] = [
                posixpath.normpath(f"{module}/../{path}") for path in _IMPORT.findall(web_source(module))
            ]
            waiting += found[module]
    return found


@cache
def bundle(*entries: str) -> str:
    """Return some modules of web/ and all that they import, as one script.

    A page opened from a file cannot import modules, so they are concatenated, and share one scope.
    """
    order = TopologicalSorter(_imports(entries)).static_order()
    return "\n".join(_EXPORT.sub("", _IMPORT.sub("", web_source(name))) for name in order)


def scoped_bundle(entry: str) -> str:
    """Return the bundle wrapped in a function, so that its names do not become the page's globals."""
    return f'(() => {{ "use strict";\n{bundle(entry)}}})();'


@cache
def player_style() -> str:
    return "\n".join(map(web_source, _STYLES))


def plotly_script() -> bytes:
    """Return plotly.js from the installed package, so that no request leaves the machine."""
    return (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
