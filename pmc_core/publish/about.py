"""What a lesson tells the player besides its board. viz/web/types.js describes it."""

from typing import Any

from pmc_core.lessons.kit.lesson import Report
from pmc_core.lessons.kit.lesson_text import glossary
from pmc_core.lessons.kit.markdown import inline_html
from pmc_core.publish.links import ONCE


def about_run(report: Report) -> dict[str, Any]:
    return {
        "title": report.lesson.question,
        "conclusion": report.verdict.in_short(),
        "terms": [vars(term) for term in glossary().values()],
    }


def about_lesson(report: Report) -> dict[str, Any]:
    """A lesson that is as it opens asks for a prediction first, unless it is a demonstration that plays."""
    lesson, prediction = report.lesson, report.lesson.prediction
    guesses = [
        {"text": inline_html(guess.text), "reply": inline_html(guess.reply), "right": guess.right}
        for guess in prediction.guesses
    ]
    return about_run(report) | {
        "lesson": lesson.name,
        "prediction": {"question": inline_html(prediction.question), "guesses": guesses},
        "predict": report.settings == lesson.opening() and report.board.opening != "playing" and ONCE,
        "isPredicted": report.settings == lesson.predicted(),
    }
