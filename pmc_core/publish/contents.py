"""The course's contents, as markup for viz/web/contents.css and contents.js."""

from base64 import b64encode
from collections.abc import Callable
from html import escape

from pmc_core.lessons.course import CHAPTERS, LESSONS, STOPS, Stop
from pmc_core.lessons.kit.folder import folder_of

TITLE = "From an average to adaptive importance sampling"


def _picture(name: str) -> str:
    path = folder_of(name) / "picture.webp"
    if not path.exists():
        return ""
    return f'<img alt="" src="data:image/webp;base64,{b64encode(path.read_bytes()).decode()}">'


def _card(stop: Stop, link: Callable[[str], str]) -> str:
    route = ' <span class="pmc-route">short route</span>' if stop.short else ""
    return (
        f'<li><a data-lesson="{stop.name}" data-question="{escape(LESSONS[stop.name].question)}" '
        f'href="{escape(link(stop.name))}">{_picture(stop.name)}'
        f"<strong>{list(STOPS).index(stop.name) + 1}. {escape(LESSONS[stop.name].question)}</strong>"
        f'<small>{stop.minutes} min{route} <span class="pmc-state"></span></small></a></li>'
    )


def contents(link: Callable[[str], str]) -> str:
    """`link` gives a lesson's address from its name."""
    first, short = next(iter(STOPS)), [stop.minutes for stop in STOPS.values() if stop.short]
    chapters = "".join(
        f"<h2>{escape(title)}</h2><ol>{''.join(_card(stop, link) for stop in stops)}</ol>"
        for title, stops in CHAPTERS.items()
    )
    return f"""<div class="pmc-contents">
<p>You need one course in probability. All {len(STOPS)} lessons take about
{sum(stop.minutes for stop in STOPS.values())} minutes, and cover five papers. The {len(short)} on the
<span class="pmc-route">short route</span> take about {sum(short)}. Each begins with a prediction, and a word
with a dotted line explains itself when you point at it.</p>
<p class="pmc-actions"><a class="pmc-start" data-lesson="{first}" href="{escape(link(first))}">Start:
{escape(LESSONS[first].question)}</a>
<span class="pmc-tally"></span> <button class="pmc-forget" type="button" hidden>Forget my progress</button>
<button class="pmc-restore" type="button" hidden>Undo: bring my progress back</button></p>
{chapters}</div>"""
