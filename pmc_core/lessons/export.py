"""A report as an offline lesson: its words, its charts and the player in one file."""

from collections.abc import Iterable
from html import escape

from pmc_core.lessons.glossary import GLOSSARY
from pmc_core.lessons.lesson import Report
from pmc_core.lessons.whose_data import whose_data
from pmc_core.viz.standalone import standalone_page


def _maths(latex: str) -> str:
    """As MathML, which browsers set without any script or font of ours."""
    from latex2mathml.converter import convert

    return convert(latex, display="block")


def _folded(title: str, markup: str) -> str:
    return f"<details><summary>{title}</summary>{markup}</details>"


def _defined(pairs: Iterable[tuple[str, str]]) -> str:
    return (
        "<dl>" + "".join(f"<dt>{escape(term)}</dt><dd>{escape(text)}</dd>" for term, text in pairs) + "</dl>"
    )


def lesson_page(report: Report, file_name: str = "") -> str:
    """`file_name` is that of the visitor's data, if the run has any."""
    lesson, settings = report.lesson, report.settings
    typed = lesson.typeset(settings)
    above = f"<h1>{escape(lesson.question)}</h1><p>{escape(lesson.intro)}</p>{_maths(typed) if typed else ''}"
    if data_line := whose_data(settings, file_name):
        above += f"<p><strong>{escape(data_line)}</strong></p>"
    shown = [
        (spec.label, spec.text(getattr(settings, name)))
        for name, spec in settings.specs().items()
        if spec.in_link and settings.matters(name)
    ]
    below = [
        f'<p class="verdict">{escape(report.verdict.text)}</p>',
        _folded(
            "Predict, then reveal",
            f"<p>{escape(lesson.prediction.question)}</p>"
            + _folded("Reveal", f"<p>{escape(lesson.prediction.answer)}</p>"),
        ),
        _folded(
            "Try this, in PMC Lab",
            "<ul>" + "".join(f"<li>{escape(idea)}</li>" for idea in lesson.try_this) + "</ul>",
        ),
        _folded(
            "The maths",
            "".join(f"<p>{escape(sentence)}</p>{_maths(formula)}" for sentence, formula in lesson.maths),
        ),
        _folded("Words on this page", _defined((term, GLOSSARY[term]) for term in lesson.terms)),
        _folded("The settings of this run", _defined((label, text) for label, text in shown if text)),
    ]
    return standalone_page(lesson.question, report.payload, above, "".join(below))
