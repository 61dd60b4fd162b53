"""A teacher's Markdown as one offline page, with a player for each `pmc` block."""

import re
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from markdown_it.token import Token

from pmc_core.errors import PmcError
from pmc_core.lessons.course import find_lesson
from pmc_core.lessons.kit.lesson import Lesson, Report
from pmc_core.lessons.kit.markdown import new_parser
from pmc_core.lessons.kit.maths import check_latex
from pmc_core.lessons.kit.outcome import Progress, part, silent
from pmc_core.lessons.kit.settings import Settings
from pmc_core.lessons.kit.words import assignments
from pmc_core.publish import links
from pmc_core.publish.about import about_run
from pmc_core.publish.export import verdict_boxes
from pmc_core.tables.cells import decoded
from pmc_core.text import quoted
from pmc_core.viz.standalone import player_host, standalone_page

SUFFIXES = (".md", ".markdown")
MOST_BYTES, MOST_PLAYERS, MOST_IMAGE_BYTES = 500_000, 30, 5_000_000
_IMAGE_TYPES = {
    ".png": "png",
    ".jpg": "jpeg",
    ".jpeg": "jpeg",
    ".gif": "gif",
    ".webp": "webp",
    ".svg": "svg+xml",
}
# A word processor puts these in the place of what was typed.
_TYPED = str.maketrans("“”„‘’\u00a0−", '"""\'\' -')


@dataclass(frozen=True)
class _Figure:
    token: Token
    lesson: Lesson[Any, Any]
    settings: Settings
    frame: dict[str, int | bool]


@contextmanager
def _at(path: Path, line: int) -> Iterator[None]:
    try:
        yield
    except PmcError as error:
        raise PmcError(f"{path.name}, line {line}: {error}") from None


def _line(token: Token) -> int:
    return token.map[0] + 1 if token.map else 1


def _text(path: Path, encoding: str | None, notes: list[str]) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise PmcError(f"Could not read {path}: {error.strerror}.") from None
    if len(content) > MOST_BYTES:
        raise PmcError(f"A handout may have at most {MOST_BYTES:,} bytes, and {path.name} has more.")
    guesses: list[str] = []
    try:
        text = decoded(content, encoding, guesses)
    except PmcError:
        raise PmcError(
            f"{path.name} is not text in {encoding or 'UTF-8'}. Save it as Markdown in UTF-8."
        ) from None
    if guesses:
        notes.append(f"{path.name} is not UTF-8, so it was read as Windows-1252. --encoding names another.")
    if not text.strip():
        raise PmcError(f"{path.name} is empty.")
    return text


def _figure(token: Token, path: Path) -> _Figure:
    """Each line is checked as it comes, so that a fault gets its own."""
    first, name, changes, frame = _line(token), "", dict[str, str](), dict[str, int | bool]()
    for line, text in enumerate([token.info.strip()[3:], *token.content.split("\n")], first):
        with _at(path, line):
            for setting, value in assignments(text.translate(_TYPED)):
                if value is None and name:
                    raise PmcError(f"after the preset come settings such as n=2000, not {quoted(setting)}.")
                if value is None:
                    name = setting
                elif not name:
                    raise PmcError("a block starts with a lesson or a preset, such as front/stays-put.")
                elif setting == "frame":
                    frame, complaints = links.showing({setting: value})
                    if complaints:
                        raise PmcError(complaints[0])
                else:
                    changes[setting] = value
                lesson, start = find_lesson(name, changes)
                settings = start.changed(changes)
    with _at(path, first):
        if not name:
            raise PmcError("this block is empty. It needs a lesson or a preset, such as front/stays-put.")
        if token.map and token.map[1] - token.map[0] < token.content.count("\n") + 2:
            raise PmcError(f"this block is never closed with {token.markup}.")
        if idle := [setting for setting in changes if not settings.matters(setting)]:
            raise PmcError(f"with the other settings as they are, {idle[0]} has no effect.")
    return _Figure(token, lesson, settings, frame)


def _embedded(source: str, folder: Path) -> str:
    if source.startswith("data:"):
        return source
    file, shown = folder / unquote(source).replace("\\", "/"), quoted(unquote(source))
    if urlsplit(source).netloc:
        raise PmcError(f"an offline page cannot fetch the picture {shown}. Put its file beside the handout.")
    if (kind := _IMAGE_TYPES.get(file.suffix.lower())) is None or not file.is_file():
        raise PmcError(f"there is no picture {shown} of a kind among {', '.join(_IMAGE_TYPES)}.")
    if file.stat().st_size > MOST_IMAGE_BYTES:
        raise PmcError(f"the picture {shown} has more than {MOST_IMAGE_BYTES:,} bytes.")
    return f"data:image/{kind};base64,{b64encode(file.read_bytes()).decode()}"


def _prepare_prose(token: Token, path: Path) -> None:
    """Checks the maths, and brings the pictures in."""
    line = _line(token)
    for piece in token.children or [token]:
        line += piece.type in {"softbreak", "hardbreak"}
        with _at(path, line):
            if piece.type.startswith("math_"):
                check_latex(piece.content)
            elif piece.type == "image":
                piece.attrs["src"] = _embedded(str(piece.attrs["src"]), path.parent)


def _player(figure: _Figure, report: Report) -> str:
    """It waits at its first frame if it would play by itself, since the reader may be elsewhere."""
    about = about_run(report) | ({"frame": 0} if report.board.opens_at_start else {}) | figure.frame
    return f"<section>{player_host(report.payload, about)}{verdict_boxes(report)}</section>"


def handout_page(
    path: Path, notes: list[str], encoding: str | None = None, progress: Progress = silent
) -> str:
    """Every block is checked before any is run."""
    parser = new_parser().enable(["table", "strikethrough"])
    tokens, figures = parser.parse(_text(path, encoding, notes)), []
    for token in tokens:
        if token.type == "fence" and re.match(r"(?i)pmc(\s|$)", token.info.strip()):
            figures.append(_figure(token, path))
        else:
            _prepare_prose(token, path)
        if len(figures) > MOST_PLAYERS:
            with _at(path, _line(token)):
                raise PmcError(f"a handout may have at most {MOST_PLAYERS} players.")
    boards = []
    for index, figure in enumerate(figures):
        with _at(path, _line(figure.token)):
            report = figure.lesson.report(figure.settings, part(progress, index, len(figures)))
        boards.append(report.board)
        figure.token.type, figure.token.content = "html_block", _player(figure, report)
    headings = (after.content for token, after in pairwise(tokens) if token.type == "heading_open")
    body = parser.renderer.render(tokens, parser.options, {})
    return standalone_page(next(headings, path.stem), body, boards)
