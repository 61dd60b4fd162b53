"""Each lesson has one entry in the history, with its settings."""

import re
import sys
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from pmc_core.lessons.course import LESSONS
from pmc_core.publish.links import to_query
from tests.browser import figure
from tests.harness import ROOT, free_port, running

pytestmark = pytest.mark.xdist_group("browser")

IMPORTANCE = LESSONS["importance"]
UNEXTENDED = f"""import streamlit as st
from pages.kit.server import lifespan, middleware, routes
shell = {str(ROOT / "pages/kit/shell.py")!r}
app = st.App(shell, routes=routes(), middleware=middleware()[:1], lifespan=lifespan)
"""


def entries(page):
    return page.evaluate("history.length")


def go_by_menu(page, group, title):
    page.get_by_test_id("stTopNavSection").filter(has_text=group).click()
    page.get_by_role("menuitem", name=title).click()


def set_seed(page, seed):
    figure.set_seed(page, seed)
    expect(page).to_have_url(re.compile(rf"seed={seed}\b"))


def shows(page, url, lesson, seed):
    expect(page.locator("h1")).to_have_text(LESSONS[lesson].question)
    expect(page.get_by_label("Seed", exact=True)).to_have_count(1)
    expect(page.get_by_label("Seed", exact=True)).to_have_value(str(seed))
    expect(page).to_have_url(url)


def test_back_and_forward_step_through_lessons_and_not_edits(app, visit):
    page = visit(app)
    start = entries(page)
    go_by_menu(page, "Basics", "Importance sampling")
    shows(page, app + "importance", "importance", 1)
    set_seed(page, 2)
    set_seed(page, 3)
    page.get_by_role("radio", name="Dimension").click()
    shows(page, app + "importance?view=dimension", "dimension", 1)
    go_by_menu(page, "PMC", "Failure against success")
    shows(page, app, "front", 1)
    set_seed(page, 12)
    go_by_menu(page, "Basics", "Importance sampling")
    visited = [
        (app, "front", 1),
        (app + "importance?seed=3", "importance", 3),
        (app + "importance?view=dimension", "dimension", 1),
        (app + "?seed=12", "front", 12),
        (app + "importance?view=dimension", "dimension", 1),
    ]
    shows(page, *visited[-1])
    for place in reversed(visited[:-1]):
        page.go_back()
        shows(page, *place)
    for place in visited[1:4]:
        page.go_forward()
        shows(page, *place)
    page.reload()
    shows(page, *visited[3])
    assert entries(page) == start + 4


def test_arriving_by_a_link_takes_one_entry_and_the_menu_keeps_its_settings(app, visit):
    page = visit(app + "?preset=stays-put")
    start = entries(page)
    expect(page).to_have_url(re.compile("target=normal"))
    page.goto(f"{app}importance?{urlencode(to_query(IMPORTANCE, IMPORTANCE.settings(seed=5)))}")
    shows(page, app + "importance?seed=5", "importance", 5)
    go_by_menu(page, "PMC", "Failure against success")
    shows(page, app, "front", 1)
    go_by_menu(page, "Basics", "Importance sampling")
    shows(page, app + "importance?seed=5", "importance", 5)
    assert (start, entries(page)) == (2, 5)  # a new tab starts on a blank page


def test_what_our_styles_name_is_on_the_page(app, visit):
    page, styles = visit(app), (ROOT / "pages/kit/shell.css").read_text("utf-8")
    names = set(re.findall(r'data-testid="(\w+)"', styles))
    page.get_by_text("Download, link and Python").click()
    assert len(names) > 5
    for name in names:
        expect(page.get_by_test_id(name).first).to_be_attached()


def test_the_app_works_on_streamlits_own_page(browser, visit, tmp_path):
    """As it would if a newer Streamlit's page could not be extended."""
    (script := tmp_path / "unextended.py").write_text(UNEXTENDED)
    port = free_port()
    address = f"http://127.0.0.1:{port}/"
    options = [f"--server.port={port}", "--server.address=127.0.0.1"]
    with running([sys.executable, "-m", "streamlit", "run", script, *options], address):
        page = visit(address + "?seed=2")
        assert page.locator("meta[name=pmc-run]").count() == 0
        set_seed(page, 3)
        page.go_back()
        shows(page, address + "?seed=2", "front", 2)
        page.close()
