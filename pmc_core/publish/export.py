"""A report as an offline lesson: its words, its charts and the player in one file."""

from collections.abc import Iterable
from html import escape
from typing import Any

from pmc_core.lessons.kit.data_source import data_source_text
from pmc_core.lessons.kit.lesson import Lesson, Report
from pmc_core.lessons.kit.markdown import html
from pmc_core.lessons.kit.maths import mathml
from pmc_core.lessons.kit.verdict import Answer
from pmc_core.publish.about import about_lesson
from pmc_core.viz.standalone import player_host, standalone_page

# An offline page cannot run anything new.
_RETITLED = {"Try this": "Try this, in PMC Lab"}
_ICONS = {"holds": "●", "fails": "○", "trusted": "✓", "doubted": "⚠"}


def _boxed(answer: Answer) -> str:
    icon = f'<span aria-hidden="true">{_ICONS[answer.kind]}</span>'
    words = f"<strong>{escape(answer.title)}</strong> {escape(answer.text)}"
    return f'<p class="verdict {answer.kind}">{icon} {words}</p>'


def verdict_boxes(report: Report) -> str:
    """page.css holds them back until the player beside them has reached its last frame."""
    return f'<div class="awaited">{"".join(map(_boxed, report.verdict.answers()))}</div>'


def _folded(title: str, markup: str) -> str:
    return f"<details><summary>{title}</summary>{markup}</details>"


def _defined(pairs: Iterable[tuple[str, str]]) -> str:
    return (
        "<dl>" + "".join(f"<dt>{escape(term)}</dt><dd>{escape(text)}</dd>" for term, text in pairs) + "</dl>"
    )


def run_heading(report: Report, file_name: str = "") -> str:
    """What was typed, and whose data it is of. `file_name` is that of the visitor's data, if any."""
    typed, data_line = report.lesson.typeset(report.settings), data_source_text(report.settings, file_name)
    return (mathml(typed) if typed else "") + (
        f"<p><strong>{escape(data_line)}</strong></p>" if data_line else ""
    )


def note_folds(lesson: Lesson[Any, Any]) -> str:
    return "".join(_folded(_RETITLED.get(title, title), html(text)) for title, text in lesson.notes().items())


def settings_fold(report: Report) -> str:
    settings = report.settings
    shown = [
        (spec.label, spec.text(getattr(settings, name)))
        for name, spec in settings.specs().items()
        if spec.in_link and settings.matters(name)
    ]
    return _folded("The settings of this run", _defined((label, text) for label, text in shown if text))


def lesson_page(report: Report, file_name: str = "", asks: bool = True) -> str:
    """`asks`: a prediction may come first."""
    lesson = report.lesson
    parts = [
        f"<h1>{escape(lesson.question)}</h1>{html(lesson.intro)}",
        run_heading(report, file_name),
        player_host(report.payload, about_lesson(report) | ({} if asks else {"predict": False})),
        verdict_boxes(report),
        note_folds(lesson),
        settings_fold(report),
        html(f"Source: {lesson.source}"),
    ]
    return standalone_page(lesson.question, "".join(parts), [report.board])
