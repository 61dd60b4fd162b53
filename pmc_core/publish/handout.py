"""A teacher's Markdown as one offline page, with a player for each `pmc` block."""

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from markdown_it.token import Token

from pmc_core.errors import PmcError
from pmc_core.lessons.course import find_lesson
from pmc_core.lessons.kit.experiment import Progress, part, silent, work_share
from pmc_core.lessons.kit.lesson import Lesson, Report
from pmc_core.lessons.kit.lesson_text import assignments
from pmc_core.lessons.kit.settings import Settings
from pmc_core.publish import links
from pmc_core.publish.export import verdict_boxes
from pmc_core.publish.handout_pictures import embed_pictures
from pmc_core.publish.handout_text import (
    at_line,
    handout_parser,
    line_of,
    parse_checked,
    resolve_links,
    title_of,
)
from pmc_core.publish.metadata import run_metadata
from pmc_core.tables.cells import decoded
from pmc_core.text import quoted
from pmc_core.viz.board import selects
from pmc_core.viz.standalone import chart_group, player_host, standalone_page

SUFFIXES = (".md", ".markdown")
MAX_BYTES, MAX_PLAYERS = 500_000, 30
# The runs together may do the work of this many of the largest that the app allows.
MAX_WORK = 5
# Undoes a word processor's curly quotes, non-breaking spaces and minus signs.
_PLAIN_PUNCTUATION = str.maketrans("“”„‘’\u00a0−", '"""\'\' -')


@dataclass(frozen=True)
class _Figure:
    """A block. One that `is_group` names no run, and shows more charts of the block before it."""

    token: Token
    lesson: Lesson[Any, Any]
    settings: Settings
    frame: dict[str, int | bool]
    charts: list[str]
    is_group: bool = False


def _read_text(path: Path, encoding: str | None, notes: list[str]) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise PmcError(f"Could not read {path}: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise PmcError(f"A handout may have at most {MAX_BYTES:,} bytes, and {path.name} has more.")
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


def _parse_block(token: Token, path: Path, before: _Figure | None) -> _Figure:
    """Parse a `pmc` block. Each line is checked in turn, so that an error has the right line number."""
    first, name, changes, frame = line_of(token), "", dict[str, str](), dict[str, int | bool]()
    charts: list[str] = []
    for line, text in enumerate([token.info.strip()[3:], *token.content.split("\n")], first):
        with at_line(path, line):
            for setting, value in assignments(text.translate(_PLAIN_PUNCTUATION)):
                if value is None and name:
                    raise PmcError(f"after the preset come settings such as n=2000, not {quoted(setting)}.")
                if value is None:
                    name = setting
                elif setting == "charts":
                    charts = value.replace(",", " ").split() or [""]
                    continue
                elif not name:
                    raise PmcError("a block starts with a lesson or a preset, such as front/stays-put.")
                elif setting == "frame":
                    frame, problems = links.display_options({setting: value})
                    if problems:
                        raise PmcError(problems[0])
                else:
                    changes[setting] = value
                lesson, start = find_lesson(name, changes)
                settings = start.changed(changes)
    with at_line(path, first):
        if not name and not charts:
            raise PmcError("this block is empty. It needs a lesson or a preset, such as front/stays-put.")
        if not name:
            if before is None:
                raise PmcError("a block with only charts needs an earlier one that names a lesson.")
            lesson, settings = before.lesson, before.settings
        for chart in charts:
            if not any(selects(chart, each) or selects(each, chart) for each in lesson.charts.names):
                listed = ", ".join(lesson.charts.names)
                raise PmcError(f"{lesson.name} has no chart {quoted(chart)}; it has {listed}.")
        if token.map and token.map[1] - token.map[0] < token.content.count("\n") + 2:
            raise PmcError(f"this block is never closed with {token.markup}.")
        if unused := [setting for setting in changes if not settings.matters(setting)]:
            raise PmcError(f"with the other settings as they are, {unused[0]} has no effect.")
    return _Figure(token, lesson, settings, frame, charts, is_group=not name)


def _player_html(figure: _Figure, report: Report) -> str:
    """Return a figure's HTML. It does not autoplay, since the reader may be elsewhere on the page."""
    if missing := [chart for chart in figure.charts if not report.board.selected([chart])]:
        listed = ", ".join(panel.name for panel in report.board.panels)
        raise PmcError(f"with these settings there is no chart {quoted(missing[0])}; there are {listed}.")
    if figure.is_group:
        return chart_group(figure.charts)
    about = run_metadata(report) | ({"frame": 0} if report.board.opens_at_start else {}) | figure.frame
    if figure.charts:
        about["charts"] = figure.charts
    return f"<section>{player_host(report.payload, about)}{verdict_boxes(report)}</section>"


def _parse_blocks(tokens: list[Token], path: Path) -> list[_Figure]:
    figures, work = list[_Figure](), 0.0
    for token in tokens:
        if token.type == "fence" and re.match(r"(?i)pmc(\s|$)", token.info.strip()):
            figures.append(_parse_block(token, path, figures[-1] if figures else None))
        if len(figures) > MAX_PLAYERS:
            with at_line(path, line_of(token)):
                raise PmcError(f"a handout may have at most {MAX_PLAYERS} players.")
    for figure in (figure for figure in figures if not figure.is_group):
        with at_line(path, line_of(figure.token)):
            if (work := work + work_share(partial(figure.lesson.run, figure.settings))) > MAX_WORK:
                raise PmcError(
                    f"the runs up to here are too large together: a handout may do at most {MAX_WORK} times "
                    "the work of the app's largest run. Make them smaller, or split the handout."
                )
    return figures


def handout_page(
    path: Path, notes: list[str], encoding: str | None = None, progress: Progress = silent
) -> str:
    """Return the handout as an HTML page, and add warnings to `notes`. All blocks are checked first."""
    parser = handout_parser()
    tokens = parse_checked(parser, _read_text(path, encoding, notes), path)
    notes.extend(resolve_links(tokens, path))
    embed_pictures(tokens, path)
    figures, reports = _parse_blocks(tokens, path), dict[tuple[str, Settings], Report]()
    for index, figure in enumerate(figures):
        with at_line(path, line_of(figure.token)):
            if (key := (figure.lesson.name, figure.settings)) not in reports:
                reports[key] = figure.lesson.report(figure.settings, part(progress, index, len(figures)))
            figure.token.type, figure.token.content = "html_block", _player_html(figure, reports[key])
    body = parser.renderer.render(tokens, parser.options, {})
    return standalone_page(title_of(tokens) or path.stem, body, [report.board for report in reports.values()])
