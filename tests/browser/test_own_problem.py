"""A new user's path: a messy spreadsheet in, a posterior out, and the same again on the command line."""

import datetime
import json
import re
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from pmc_core.cli import main
from tests.browser.figure import player
from tests.harness import ROOT, serving
from tests.pages.tables import line

pytestmark = pytest.mark.xdist_group("browser")

DOSES = np.arange(12.0)
YIELDS = (40 + 3 * DOSES + np.random.default_rng(0).normal(0, 2, 12)).round(2)


def download(page, label, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def type_in(page, label, text):
    page.get_by_role("textbox", name=label).fill(text)
    page.locator("h1").click()


def test_from_a_spreadsheet_to_the_command_line(app, visit, tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Field trial"],
        [],
        [" Dose (mg)", "Yield "],
        *zip(DOSES, YIELDS, strict=True),
        [],
        ["Source: us"],
    ):
        book.active.append(row)
    book.save(tmp_path / "trial.xlsx")
    page = visit(app + "your-problem?bounds=&formula=-x^2")
    page.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(tmp_path / "trial.xlsx")
    expect(page.get_by_text("Your data: 12 rows of Dose_mg, Yield")).to_be_visible()
    type_in(page, "Model or log density", "sum(normal(Yield, a + b Dose_mg, 2))")
    expect(page.get_by_text("an operator is missing")).to_be_visible()
    expect(page.locator(".pmc-player")).to_have_css("opacity", "0.4")
    type_in(page, "Model or log density", "sum(normal(Yield, a + b*Dose_mg, 2))")
    expect(page.get_by_text("b against a")).to_be_visible()
    page.get_by_text("Download, link and Python").click()
    sample, saved = (
        pd.read_csv(download(page, "Weighted sample", tmp_path)),
        download(page, "Settings", tmp_path),
    )
    means, (slope, intercept) = sample.weight @ sample[["a", "b"]], np.polyfit(DOSES, YIELDS, 1)
    np.testing.assert_allclose(means, [intercept, slope], rtol=0.002)
    again = subprocess.check_output([sys.executable, "-m", "pmc_core", "run", saved, "--json"], cwd=ROOT)
    assert json.loads(again)["mean"] == pytest.approx(means.to_dict())

    stranger = visit(app + "?seed=3")
    stranger.goto(page.url)
    expect(stranger.get_by_text("names no column")).to_be_visible()
    expect(stranger.get_by_text("Upload the file again")).to_be_visible()
    stranger.goto(app)
    stranger.get_by_text("Download, link and Python").click()
    stranger.locator("input[type=file]").set_input_files(saved)
    expect(stranger.get_by_text("b against a")).to_be_visible()
    stranger.get_by_role("button", name="Open in the Playground").click()
    expect(stranger.get_by_text("Marginal of b")).to_be_visible()
    expect(stranger.get_by_text("Data: your file your-problem.json, 12 rows.")).to_be_visible()
    stranger.go_back()
    expect(stranger.locator("h1")).to_have_text("What does your own model say?")
    expect(stranger.get_by_text("Data: your file your-problem.json, 12 rows.")).to_be_visible()
    stranger.go_back()
    stranger.wait_for_url(app)


def test_from_a_spreadsheet_to_two_compared_models(app, visit, tmp_path):
    book, rng = openpyxl.Workbook(), np.random.default_rng(0)
    book.active.append(["Growth trial"])
    book.active.append(["Date", "Site", "Height (cm)"])
    for k in range(48):
        height = 20 + 3 * (k % 4) + k / 5 + rng.normal() + 15 * (k in {5, 30})
        site, day = ["north", "south", "east", "west"][k % 4], datetime.timedelta(days=2 * k)
        book.active.append([datetime.date(2025, 3, 1) + day, site, None if k == 7 else height])
    book.save(tmp_path / "trial.xlsx")
    page = visit(app + "your-problem")
    page.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(tmp_path / "trial.xlsx")
    editor = page.get_by_role("textbox", name="Model or log density")
    page.get_by_role("button", name="By Site", exact=True).click()
    expect(editor).to_have_value(re.compile(r"Height_cm ~ normal\(a\[Site\], sigma"))
    page.get_by_role("button", name="By Date, Site").click()
    expect(editor).to_have_value(re.compile(r"days\(Date\)"))
    expect(player(page)).to_contain_text("1 of the 48 rows is left out")
    expect(player(page)).to_contain_text("a[north]")
    page.get_by_role("button", name="Keep this fit").click()
    expect(page.get_by_role("button", name="Drop the kept fit")).to_be_visible()
    type_in(page, "Model or log density", editor.input_value().replace("normal(", "student(3, ", 1))
    expect(player(page)).to_contain_text("The data favour this model")
    expect(page.get_by_role("columnheader", name="leave-one-out elpd")).to_be_visible()


def test_a_bad_file_leaves_the_good_one_in_use(app, visit):
    page = visit(app + "your-problem")
    for name, text, words in (("good.csv", line(), "Data: your file good"), ("bad.csv", "", "stays in use")):
        file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
        page.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(file)
        expect(page.get_by_text(words)).to_be_visible()
    expect(page.get_by_text("Data: your file good.csv")).to_be_visible()


def test_an_offline_lesson_plays_with_no_network(app, visit, tmp_path):
    assert main(["export", "filter-step/tobit", "-o", str(tmp_path / "filter.html")]) == 0
    page = visit(app)
    page.get_by_text("Download, link and Python").click()
    for path in (tmp_path / "filter.html", download(page, "Offline lesson", tmp_path)):
        lesson = visit(path.as_uri(), offline=True)
        lesson.get_by_label("Back to the start").click()
        lesson.keyboard.press("PageDown")
        expect(lesson.locator(".pmc-player")).to_have_attribute("data-frame", "1")
        lesson.get_by_text("The maths").click()
        expect(lesson.locator("math").first).to_be_visible()


def test_an_entry_that_the_browser_refuses_makes_the_result_stale(app, visit):
    page = visit(app + "importance")
    for seed, opacity, verdict_shows in (("-5", "0.4", False), ("2", "1", True)):
        page.get_by_label("Seed", exact=True).fill(seed)
        page.keyboard.press("Enter")
        expect(page.locator(".pmc-player")).to_have_css("opacity", opacity)
        expect(page.get_by_test_id("stAlert").last).to_be_visible(visible=verdict_shows)


def test_a_click_picks_an_ancestor(app, visit):
    page = visit(app + "filter")
    box = page.locator(".pmc-clickable .pmc-axes").bounding_box()  # the square plot is in its middle
    page.mouse.click(box["x"] + box["width"] / 2 - box["height"] / 4, box["y"] + 25)
    page.wait_for_url("**x1=-*")
    assert "x2=2" in page.url


def test_the_classroom_shows_its_address(browser, visit, tmp_path):
    with (tmp_path / "log").open("w") as log, serving("--classroom", log=log) as (address, _):
        page = visit(address)
        page.get_by_role("button", name="Show the room's address").click()
        expect(page.get_by_role("dialog")).to_contain_text(address)
        expect(page.get_by_role("dialog").locator("img")).to_be_visible()
        page.close()
    printed = (tmp_path / "log").read_text()
    assert f"Students open {address}" in printed and "█" in printed


def test_the_keyboard_alone_reaches_a_setting_and_the_player(app, visit):
    page, reached = visit(app + "importance?view=dimension"), []
    # The player is ready before Streamlit has loaded the code of its widgets, and Tab would pass them by.
    expect(page.get_by_role("slider", name="Largest dimension")).to_be_attached()
    expect(page.get_by_test_id("stSidebar").get_by_test_id("stSkeleton")).to_have_count(0)
    while "Step back" not in reached and len(reached) < 80:
        page.keyboard.press("Tab")
        reached.append(page.evaluate("document.activeElement.ariaLabel"))
        if reached[-1] == "Largest dimension":
            page.keyboard.press("ArrowLeft")
            expect(page.locator(".pmc-caption")).to_have_text("Dimension 39")
    assert "Largest dimension" in reached and reached[-1] == "Step back"
    page.keyboard.press("Enter")
    expect(page.locator(".pmc-caption")).to_have_text("Dimension 38")
