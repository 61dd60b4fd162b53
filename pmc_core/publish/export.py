"""A report as an offline lesson: its words, its charts and the player in one file."""

from collections.abc import Iterable
from html import escape

from pmc_core.lessons.kit.lesson import Report
from pmc_core.lessons.kit.markdown import html
from pmc_core.lessons.kit.maths import mathml
from pmc_core.lessons.kit.verdict import Answer
from pmc_core.lessons.kit.whose_data import whose_data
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


def lesson_page(report: Report, file_name: str = "", asks: bool = True) -> str:
    """`file_name` is that of the visitor's data, if the run has any. `asks`: a prediction may come first."""
    lesson, settings = report.lesson, report.settings
    typed = lesson.typeset(settings)
    above = f"<h1>{escape(lesson.question)}</h1>{html(lesson.intro)}{mathml(typed) if typed else ''}"
    if data_line := whose_data(settings, file_name):
        above += f"<p><strong>{escape(data_line)}</strong></p>"
    shown = [
        (spec.label, spec.text(getattr(settings, name)))
        for name, spec in settings.specs().items()
        if spec.in_link and settings.matters(name)
    ]
    below = [
        verdict_boxes(report),
        *(_folded(_RETITLED.get(title, title), html(text)) for title, text in lesson.notes().items()),
        _folded("The settings of this run", _defined((label, text) for label, text in shown if text)),
        html(f"Source: {lesson.source}"),
    ]
    about = about_lesson(report) | ({} if asks else {"predict": False})
    return standalone_page(lesson.question, above + player_host(report.payload, about) + "".join(below))
