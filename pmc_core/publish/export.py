"""A report as an offline lesson: its words, its charts and the player in one file."""

from collections.abc import Iterable
from html import escape

from pmc_core.lessons.kit.lesson import Report
from pmc_core.lessons.kit.markdown import html, mathml
from pmc_core.lessons.kit.verdict import Answer
from pmc_core.lessons.kit.whose_data import whose_data
from pmc_core.viz.standalone import standalone_page

# An offline page cannot run anything new.
_RETITLED = {"Try this": "Try this, in PMC Lab"}
_ICONS = {"holds": "●", "fails": "○", "trusted": "✓", "doubted": "⚠"}


def _boxed(answer: Answer) -> str:
    icon = f'<span aria-hidden="true">{_ICONS[answer.kind]}</span>'
    words = f"<strong>{escape(answer.title)}</strong> {escape(answer.text)}"
    return f'<p class="verdict {answer.kind}">{icon} {words}</p>'


def _folded(title: str, markup: str) -> str:
    return f"<details><summary>{title}</summary>{markup}</details>"


def _defined(pairs: Iterable[tuple[str, str]]) -> str:
    return (
        "<dl>" + "".join(f"<dt>{escape(term)}</dt><dd>{escape(text)}</dd>" for term, text in pairs) + "</dl>"
    )


def lesson_page(report: Report, file_name: str = "") -> str:
    """`file_name` is that of the visitor's data, if the run has any."""
    lesson, settings, prediction = report.lesson, report.settings, report.lesson.prediction
    typed = lesson.typeset(settings)
    above = f"<h1>{escape(lesson.question)}</h1>{html(lesson.intro)}{mathml(typed) if typed else ''}"
    if data_line := whose_data(settings, file_name):
        above += f"<p><strong>{escape(data_line)}</strong></p>"
    shown = [
        (spec.label, spec.text(getattr(settings, name)))
        for name, spec in settings.specs().items()
        if spec.in_link and settings.matters(name)
    ]
    awaited = "awaited" if report.board.opens_at_start else ""
    below = [
        f'<div class="{awaited}">{"".join(map(_boxed, report.verdict.answers()))}</div>',
        _folded(
            "Predict, then reveal", html(prediction.question) + _folded("Reveal", html(prediction.revealed))
        ),
        *(_folded(_RETITLED.get(title, title), html(text)) for title, text in lesson.notes().items()),
        _folded("The settings of this run", _defined((label, text) for label, text in shown if text)),
    ]
    return standalone_page(lesson.question, report.payload, above, "".join(below), report.verdict.in_short())
