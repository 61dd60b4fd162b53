"""Build the course as a static site, which needs no Python and works at any URL."""

import json
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

from pmc_core.lessons.course import CONTENTS, LESSONS, neighbours
from pmc_core.lessons.kit.experiment import Progress, silent
from pmc_core.lessons.kit.lesson import Lesson
from pmc_core.lessons.kit.markdown import html
from pmc_core.lessons.kit.settings import Choice, Settings, Spec
from pmc_core.publish.contents import TITLE, contents
from pmc_core.publish.export import note_sections
from pmc_core.publish.links import ONCE
from pmc_core.publish.site_folder import check_folder, digest, write_folder
from pmc_core.publish.site_runs import PrecomputedRun, make_runs, precomputed_query, precomputed_settings
from pmc_core.viz.scripts import player_style, plotly_script, scoped_bundle, web_source
from pmc_core.viz.standalone import document, json_script

_FRONT, _ASSETS = "front", "pmc"
# A page opened from a file has no origin of its own, hence `file:`.
_CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self' file: 'unsafe-eval'; style-src 'self' file: 'unsafe-inline'; "
    "img-src data: blob:"
)
_NEEDS_THE_APP = (
    "These runs were made ahead. Other settings and seeds, most handles, typed answers and models, and your "
    "own data need the full app, PMC Lab, which your teacher can start with <code>pmc-lab</code>."
)


class _Assets(dict[str, bytes]):
    """Files named by a hash of their content, so that pages share them and no cache goes stale."""

    def add(self, kind: str, content: str | bytes) -> str:
        data = content.encode() if isinstance(content, str) else content
        self[name := f"{_ASSETS}/{digest(data)}.{kind}"] = data
        return name

    def add_text(self, text: str) -> str:
        """Add text wrapped in a script, the only kind of file that a page on `file://` may load."""
        return self.add("js", f"document.currentScript.pmcText = {json.dumps(text, ensure_ascii=False)};")


def _link(name: str) -> str:
    return f"{name}.html?predict={ONCE}"


def _select(label: str, options: Mapping[str, str], blank: str = "…") -> str:
    listed = "".join(
        f'<option value="{escape(query)}">{escape(text)}</option>' for query, text in options.items()
    )
    return f'<label>{escape(label)} <select><option value="" hidden>{blank}</option>{listed}</select></label>'


def _value_label(spec: Spec, value: Any) -> str:
    return spec.options[value] if isinstance(spec, Choice) else f"{value:,g}".replace("-", "−")


def _controls(lesson: Lesson[Any, Any]) -> str:
    opening = lesson.opening()
    presets = {f"preset={name}": each.label for name, each in lesson.presets.items()}
    parts = [_select("Preset", presets, "Other settings")]
    if lesson.precomputed:
        parts.append("<span>or vary the first:</span>")
    for name, values in lesson.precomputed.items():
        spec = opening.specs()[name]
        options = {precomputed_query(opening, name, value): _value_label(spec, value) for value in values}
        parts.append(_select(spec.label, options))
    parts.append("<small>Other settings need the full app.</small>")
    return f'<div class="controls">{"".join(parts)}</div>'


def _lesson_links(lesson: Lesson[Any, Any]) -> str:
    links = "".join(
        f'<a class="{direction.split()[0].lower()}" href="{_link(name)}">'
        f"{direction}: {escape(LESSONS[name].question)}</a>"
        for direction, name in neighbours(lesson.name).items()
    )
    return f'{html(lesson.next_question)}<nav>{links}<a href="{CONTENTS}.html">All lessons</a></nav>'


def _lesson_body(
    lesson: Lesson[Any, Any], catalogue: Mapping[str, Any], course_link: str = "All lessons"
) -> str:
    return f"""<header><h1>{escape(lesson.question)}</h1>
<nav><a href="{CONTENTS}.html">{course_link}</a></nav></header>
{html(lesson.intro)}{_controls(lesson)}<div data-words="above"></div>
<noscript>The figures need JavaScript.</noscript>
<div class="pmc-host">{json_script(json.dumps(catalogue))}</div>
<div class="awaited" data-words="verdict"></div>
<p>{_NEEDS_THE_APP}</p>{note_sections(lesson)}<div data-words="settings"></div>
{html(f"Source: {lesson.source}")}{_lesson_links(lesson)}"""


def _files(names: Sequence[str], runs: Mapping[tuple[str, Settings], PrecomputedRun]) -> dict[str, bytes]:
    assets = _Assets()
    style = assets.add(
        "css",
        "".join(map(web_source, ("pages/page.css", "pages/site.css", "pages/contents.css"))) + player_style(),
    )
    script, plotly = assets.add("js", scoped_bundle("pages/site.js")), assets.add("js", plotly_script())
    head = f'<link rel="stylesheet" href="{style}"><script defer src="{script}"></script>'

    def page(title: str, body: str) -> bytes:
        return document(f"{title} · PMC Lab", _CONTENT_SECURITY_POLICY, head, f"<main>{body}</main>").encode()

    course = contents(_link)
    pages = {f"{CONTENTS}.html": page(TITLE, f"<h1>{TITLE}</h1>{course}")}
    for name in names:
        lesson = LESSONS[name]
        made = {query: runs[name, settings] for query, settings in precomputed_settings(lesson).items()}
        files = {
            query: [assets.add_text(run.static_layers), assets.add_text(run.run)]
            for query, run in made.items()
        }
        catalogue = {"plotly": plotly, "runs": files}
        pages[f"{name}.html"] = page(lesson.question, _lesson_body(lesson, catalogue))
        if name == _FRONT:
            front = _lesson_body(lesson, catalogue, "New here? Take the course")
            pages["index.html"] = page(lesson.question, f"{front}<h2>{TITLE}</h2>{course}")
    return assets | pages


def write_site(folder: Path, progress: Progress = silent, names: Sequence[str] = tuple(LESSONS)) -> int:
    """Write the site and return its size in bytes. Nothing is written until every run is done."""
    check_folder(folder, [f"{_ASSETS}/any", *(f"{name}.html" for name in ("index", CONTENTS, *names))])
    files = _files(names, make_runs(names, progress))
    write_folder(folder, files)
    return sum(map(len, files.values()))
