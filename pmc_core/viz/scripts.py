"""The player's source and plotly's, as a page needs them."""

import re
from functools import cache
from graphlib import TopologicalSorter
from importlib.resources import files

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ", re.MULTILINE)
_STYLES = ("player.css", "panels.css", "handles.css", "quiz.css", "room.css")


@cache
def web_source(name: str) -> str:
    return (files("pmc_core.viz") / "web" / name).read_text(encoding="utf-8")


def _imports(name: str) -> dict[str, list[str]]:
    """Each module that this one needs, at any remove, with its own imports."""
    found, waiting = dict[str, list[str]](), [name]
    while waiting:
        if (module := waiting.pop()) not in found:
            found[module] = _IMPORT.findall(web_source(module))
            waiting += found[module]
    return found


@cache
def joined_script(entry: str) -> str:
    """A module of web/, after all that it imports.

    A page opened from a file cannot import modules, so they are joined, and share one scope.
    """
    order = TopologicalSorter(_imports(entry)).static_order()
    return "\n".join(_EXPORT.sub("", _IMPORT.sub("", web_source(name))) for name in order)


def closed_script(entry: str) -> str:
    """For a plain script element, whose names would otherwise be the page's."""
    return f'(() => {{ "use strict";\n{joined_script(entry)}}})();'


@cache
def player_style() -> str:
    return "\n".join(map(web_source, _STYLES))


def plotly_script() -> bytes:
    """plotly.js from the installed package, so that no request leaves the machine."""
    return (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
