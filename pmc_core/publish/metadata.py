"""The metadata that the player gets with a board. viz/web/data/types.js describes it."""

from typing import Any

from pmc_core.lessons.kit.lesson import Report
from pmc_core.lessons.kit.lesson_text import glossary
from pmc_core.lessons.kit.markdown import inline_html
from pmc_core.publish.links import ONCE


def run_metadata(report: Report) -> dict[str, Any]:
    return {
        "title": report.lesson.question,
        "conclusion": report.verdict.in_short(),
        "terms": [vars(term) for term in glossary().values()],
    }


def lesson_metadata(report: Report) -> dict[str, Any]:
    """Return the run's metadata with its lesson's prediction.

    The prediction is asked first if the settings are the opening ones, unless the run plays by itself.
    """
    lesson, prediction = report.lesson, report.lesson.prediction
    guesses = [
        {"text": inline_html(guess.text), "reply": inline_html(guess.reply), "right": guess.right}
        for guess in prediction.guesses
    ]
    return run_metadata(report) | {
        "lesson": lesson.name,
        "prediction": {"question": inline_html(prediction.question), "guesses": guesses},
        "predict": report.settings == lesson.opening() and report.board.opening != "playing" and ONCE,
        "isPredicted": report.settings == lesson.predicted(),
    }
