"""The static site, from a file and from a plain server under a sub-path."""

import re

import pytest
from playwright.sync_api import expect

from pmc_core.lessons import run_lesson
from pmc_core.publish.site import write_site
from tests.browser.figure import drag, handle, has_run, player, query
from tests.harness import READY, serving_files

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    root = tmp_path_factory.mktemp("server")
    write_site(root / "our course" / "pmc", names=["front", "resampling", "metropolis", "simplex"])
    return root


@pytest.fixture(params=["file", "server"])
def site(request, folder):
    with serving_files(folder) as address:
        yield (f"{folder.as_uri()}/" if request.param == "file" else address) + "our%20course/pmc/"


def test_the_front_page_plays_and_leads_along_the_course(site, visit):
    page = visit(site + "index.html")
    expect(player(page)).to_have_attribute("data-frame", "1")
    page.get_by_role("link", name="Take the course").click()
    page.locator('li [data-lesson="resampling"]').click()
    page.locator(".pmc-guess").first.click()
    page.get_by_role("link", name=re.compile("^Next")).click()
    expect(page).to_have_url(re.compile("/pmc/metropolis.html"))
    page.get_by_role("link", name="All lessons").first.click()
    expect(page.locator('li [data-lesson="resampling"]')).to_have_attribute("data-state", "done")


def test_a_run_loads_when_it_is_chosen_and_a_reload_keeps_it(site, visit):
    page, loaded = visit(site + "metropolis.html?frame=999"), []
    page.on("request", lambda request: loaded.append(request.url))
    page.get_by_role("combobox").nth(1).select_option("scale=15.0")
    has_run(page, 2)
    verdict = run_lesson(
        f"metropolis/{next(iter(run_lesson('metropolis').lesson.presets))}", scale=15
    ).verdict
    expect(page.locator(".verdict").first).to_contain_text(verdict.text)
    assert 1 <= len(loaded) <= 2 and query(page) == {"scale": "15.0"}
    page.reload()
    page.wait_for_selector(READY)
    expect(page.locator(".verdict").first).to_contain_text(verdict.text)


def test_a_handle_takes_the_nearest_run_or_says_what_it_needs(site, visit):
    page = visit(site + "metropolis.html?frame=0")
    drag(page, handle(page, "start"), 40, 0)
    expect(page.locator(".pmc-notice")).to_contain_text("needs the full app")
    has_run(page, 1)
    drag(page, handle(page, "scale"), 120, 0)
    has_run(page, 2)
    assert float(query(page)["scale"]) == float(handle(page, "scale").get_attribute("aria-valuenow")) > 0.2


def test_a_link_to_a_run_that_it_lacks_says_so(site, visit):
    expect(visit(site + "front.html?seed=4").locator(".pmc-notice")).to_contain_text("needs the full app")
