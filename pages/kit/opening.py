"""What a page's head says of the link being opened, so that its run loads while Streamlit starts."""

import json
from html import escape

from starlette.requests import Request

from pages.kit.assets import PREVIEW_STYLE
from pages.kit.internals import root_path
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.markdown import html
from pmc_core.publish import links
from pmc_core.server.addresses import public_address


def opening_run(request: Request) -> str:
    """Return a tag with the address of the link's run, and for the front page the text of its preview."""
    path, query = request.url.path.removeprefix(root_path()), dict(request.query_params)
    views = {name: lesson for name, lesson in LESSONS.items() if lesson.page == path}
    if not (lesson := views.get(query.get("view", next(iter(views), "")))) or "data" in query:
        return ""
    (settings, problems), (display, more) = links.from_query(lesson, query), links.display_options(query)
    if not (address := public_address(lesson.name, settings)):
        return ""
    message = {"address": address, "about": {"lesson": lesson.name, **display}}
    tag = f'<meta name="pmc-run" content="{escape(json.dumps(message))}">'
    # Other pages have widgets above their charts, and notices or modes change the layout too.
    if path or problems or more or query.keys() & {"present", "embed"}:
        return tag
    text = f'<div class="pmc-preview-title">{escape(lesson.question)}</div>{html(lesson.intro)}'
    return f'{tag}{PREVIEW_STYLE}<template id="pmc-preview">{text}</template>'
