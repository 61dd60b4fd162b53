"""Export a report as an offline lesson: its text, its charts and the player in one HTML file."""

from html import escape
from typing import Any

from pmc_core.lessons.kit.data_source import data_source_text
from pmc_core.lessons.kit.lesson import Lesson, Report
from pmc_core.lessons.kit.markdown import html
from pmc_core.lessons.kit.maths import mathml
from pmc_core.lessons.kit.verdict import Answer
from pmc_core.publish.metadata import lesson_metadata
from pmc_core.viz.standalone import player_host, standalone_page

# An offline page cannot run anything new.
_RETITLED = {"Try this": "Try this, in PMC Lab"}
_ICONS = {"holds": "●", "fails": "○", "trusted": "✓", "doubted": "⚠"}


def _verdict_box(answer: Answer) -> str:
    icon = f'<span aria-hidden="true">{_ICONS[answer.kind]}</span>'
    text = f"<strong>{escape(answer.title)}</strong> {escape(answer.text)}"
    return f'<p class="verdict {answer.kind}">{icon} {text}</p>'


def verdict_boxes(report: Report) -> str:
    """Return the verdict as HTML, which page.css hides until the player reaches its last frame."""
    return f'<div class="awaited">{"".join(map(_verdict_box, report.verdict.answers()))}</div>'


def _details(title: str, markup: str) -> str:
    return f"<details><summary>{title}</summary>{markup}</details>"


def run_heading(report: Report, file_name: str = "") -> str:
    """Return the typed model and the source of the data as HTML. `file_name` is that of any upload."""
    typed, data_line = report.lesson.typeset(report.settings), data_source_text(report.settings, file_name)
    formula = mathml(typed) if typed else ""
    return f"{formula}<p><strong>{escape(data_line)}</strong></p>" if data_line else formula


def note_sections(lesson: Lesson[Any, Any]) -> str:
    return "".join(
        _details(_RETITLED.get(title, title), html(text)) for title, text in lesson.notes().items()
    )


def settings_section(report: Report) -> str:
    settings = report.settings
    shown = [
        (spec.label, spec.text(getattr(settings, name)))
        for name, spec in settings.specs().items()
        if spec.in_link and settings.matters(name)
    ]
    terms = "".join(f"<dt>{escape(label)}</dt><dd>{escape(text)}</dd>" for label, text in shown if text)
    return _details("The settings of this run", f"<dl>{terms}</dl>")


def lesson_page(report: Report, file_name: str = "", ask_prediction: bool = True) -> str:
    """Return the lesson as an HTML page. Without `ask_prediction`, it opens straight on the run."""
    lesson = report.lesson
    parts = [
        f"<h1>{escape(lesson.question)}</h1>{html(lesson.intro)}",
        run_heading(report, file_name),
        player_host(report.payload, lesson_metadata(report) | ({} if ask_prediction else {"predict": False})),
        verdict_boxes(report),
        note_sections(lesson),
        settings_section(report),
        html(f"Source: {lesson.source}"),
    ]
    return standalone_page(lesson.question, "".join(parts), [report.board])
