"""The app as a teacher hosts it: under a base path, over plain http, in an iframe, and through a restart."""

import os
import re

import pytest
from playwright.sync_api import expect

from pmc_core.lessons.course import LESSONS
from tests.browser.figure import has_run, query, set_seed
from tests.harness import ROOT, free_port, serving, serving_files
from tests.pages.tables import line

pytestmark = pytest.mark.xdist_group("browser")

# A browser has no clipboard API on plain http, except on its own machine.
PLAIN_HTTP = "delete Navigator.prototype.clipboard;"


def printed_link(page):
    page.get_by_text("Download, link and Python").click()
    return page.get_by_test_id("stCode").filter(has_text="http://")


def test_a_link_opens_its_view_whatever_its_path_ends_with(browser, visit):
    with serving(base="stats-course") as (address, _):
        for path, name in (("", "front"), ("your-problem", "your-problem"), ("em", "em")):
            link = printed_link(visit(f"{address}{path}?seed=4")).inner_text().strip()
            assert link.startswith(f"{address}{path}?")
            expect((stranger := visit(link)).locator("h1")).to_have_text(LESSONS[name].question)
            expect(stranger.get_by_label("Seed", exact=True)).to_have_value("4")
        for context in browser.contexts:
            context.close()


def test_the_link_is_copied_on_plain_http(app, visit):
    page = visit(app + "your-problem", PLAIN_HTTP)
    (link := printed_link(page)).hover()
    link.get_by_role("button", name="Copy to clipboard").click()
    (box := page.get_by_role("textbox", name="Bounds")).press("ControlOrMeta+v")
    expect(box).to_have_value(re.compile(re.escape(f"{app}your-problem?formula=")))


def test_the_docs_settings_let_another_sites_iframe_upload(browser, tmp_path):
    settings = dict(re.findall(r"(STREAMLIT_\w+)=(\w+)", (ROOT / "docs/teaching.md").read_text("utf-8")))
    with serving(env=os.environ | settings) as (address, _), serving_files(tmp_path) as site:
        frame = f'<iframe src="{address}your-problem" width="1200" height="700"></iframe>'
        (tmp_path / "index.html").write_text(frame)
        with browser.new_context() as context:
            (page := context.new_page()).goto(site.replace("127.0.0.1", "localhost"))  # another site's name
            app = page.frame_locator("iframe")
            has_run(app, 1)
            file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": line().encode()}
            app.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(file)
            expect(app.get_by_text("Data: your file mine.csv")).to_be_visible()
            # The run on those data comes too, although this frame's requests may carry no cookie.
            has_run(app, 2)


def test_a_tab_loses_nothing_in_a_restart(browser):
    port, invalid_formula = free_port(), "y ~ normal(a + b x, 1)"
    with browser.new_context() as context:
        seeds, presets, typing = tabs = [context.new_page() for _ in range(3)]
        editor = typing.get_by_role("textbox", name="Model or log density")
        with serving(port=port) as (address, _):
            for tab, path in zip(tabs, ("importance?seed=3", "", "your-problem"), strict=True):
                tab.goto(address + path)
                expect(tab.get_by_label("Seed", exact=True)).to_be_visible()
            editor.fill(invalid_formula)
            editor.blur()
            expect(typing.get_by_text("an operator is missing")).to_be_visible()
        for tab in tabs:
            expect(tab.get_by_label("Seed", exact=True)).to_be_disabled()
        with serving(port=port):
            for tab in tabs:
                expect(tab.get_by_label("Seed", exact=True)).to_be_enabled()
            set_seed(seeds, 9)
            expect(seeds).to_have_url(re.compile("seed=9"))
            expect(presets.locator("[data-test-script-state=notRunning]")).to_be_attached()
            presets.get_by_label("Preset").last.click()
            presets.get_by_role("option", name=LESSONS["front"].presets["stays-put"].label).click()
            expect(presets).to_have_url(re.compile("target=normal"))
            set_seed(typing, 2)
            expect(typing).to_have_url(re.compile("seed=2"))
            expect(typing.get_by_text("an operator is missing")).to_be_visible()
            assert editor.input_value() == invalid_formula and query(seeds) == {"seed": "9"}
