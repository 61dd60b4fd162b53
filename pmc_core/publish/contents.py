"""The course's contents, as markup for viz/web/pages/contents.css and contents.js."""

from base64 import b64encode
from collections.abc import Callable
from html import escape

from pmc_core.lessons.course import CHAPTERS, ENTRIES, LESSONS, Entry
from pmc_core.lessons.kit.folder import folder_of

TITLE = "From an average to adaptive importance sampling"


def _picture(name: str) -> str:
    path = folder_of(name) / "picture.webp"
    if not path.exists():
        return ""
    return f'<img alt="" src="data:image/webp;base64,{b64encode(path.read_bytes()).decode()}">'


def _card(entry: Entry, link: Callable[[str], str]) -> str:
    route = ' <span class="pmc-route">short route</span>' if entry.short else ""
    return (
        f'<li><a data-lesson="{entry.name}" data-question="{escape(LESSONS[entry.name].question)}" '
        f'href="{escape(link(entry.name))}">{_picture(entry.name)}'
        f"<strong>{list(ENTRIES).index(entry.name) + 1}. {escape(LESSONS[entry.name].question)}</strong>"
        f'<small>{entry.minutes} min{route} <span class="pmc-state"></span></small></a></li>'
    )


def contents(link: Callable[[str], str]) -> str:
    """Return the contents as HTML. `link` gives a lesson's URL from its name."""
    first, short = next(iter(ENTRIES)), [entry.minutes for entry in ENTRIES.values() if entry.short]
    chapters = "".join(
        f"<h2>{escape(title)}</h2><ol>{''.join(_card(entry, link) for entry in entries)}</ol>"
        for title, entries in CHAPTERS.items()
    )
    return f"""<div class="pmc-contents">
<p>You need one course in probability. All {len(ENTRIES)} lessons take about
{sum(entry.minutes for entry in ENTRIES.values())} minutes, and cover five papers. The {len(short)} on the
<span class="pmc-route">short route</span> take about {sum(short)}. Each begins with a prediction, and a word
with a dotted line explains itself when you point at it.</p>
<p class="pmc-actions"><a class="pmc-start" data-lesson="{first}" href="{escape(link(first))}">Start:
{escape(LESSONS[first].question)}</a>
<span class="pmc-tally"></span> <button class="pmc-forget" type="button" hidden>Forget my progress</button>
<button class="pmc-restore" type="button" hidden>Undo: bring my progress back</button></p>
{chapters}</div>"""
