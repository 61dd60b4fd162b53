"""A student's way through the course, and a teacher's handout."""

import json
import re

import pytest
from playwright.sync_api import expect

from pmc_core.cli import main
from pmc_core.lessons.course import ENTRIES, LESSONS
from tests.browser.figure import at_frame, has_run, player, query, set_seed, word_in
from tests.harness import ROOT

pytestmark = pytest.mark.xdist_group("browser")


def quiz(page):
    return page.get_by_role("group", name="Predict")


def done(*names):
    """Return a script that gives a new browser this progress."""
    progress = json.dumps(json.dumps(dict.fromkeys(names, "done")))
    return f'localStorage["pmc-lab progress"] ??= {progress};'


def follow(page, words, name):
    page.get_by_role("link", name=re.compile(f"^{words}")).click()
    shows(page, name)


def shows(page, name):
    expect(page.locator("h1")).to_have_text(LESSONS[name].question)
    expect(page.locator(".pmc-title")).to_have_text(LESSONS[name].question)
    expect(page.locator("[data-stale=true]")).to_have_count(0)


def test_next_leads_from_the_first_lesson_to_the_last(app, visit):
    page = visit(app + "?frame=0")
    page.get_by_role("link", name="Take the course").click()
    expect(page.locator(".pmc-contents li img")).to_have_count(len(LESSONS))
    follow(page, "Start", "integral")
    for name in list(LESSONS)[1:]:
        follow(page, "Next", name)
        expect(quiz(page)).to_be_in_viewport()
    expect(page.get_by_role("link", name=re.compile("^Next"))).to_have_count(0)
    follow(page, "Previous", "arena")
    for name in ("your-problem", "arena", "tempering", "papers", "stationary", "jump-variances"):
        page.go_back()
        shows(page, name)


def test_a_prediction_comes_first_gets_its_own_reply_and_is_remembered(app, visit):
    page = visit(app + "integral")
    at_frame(page, 0)
    expect(page.get_by_test_id("stAlert").first).to_be_hidden()
    page.get_by_label("Speed").select_option("4")
    page.get_by_role("button", name="a huge error bar").click()
    expect(quiz(page)).to_contain_text("Not so. “Nothing useful")
    expect(quiz(page)).to_contain_text("With no hit they all agree")
    assert query(page) == {"threshold": "4.0"}
    expect(page.get_by_test_id("stAlert").last).to_contain_text("Do not believe")
    page.get_by_role("link", name="All lessons").click()
    expect(page.locator("li [data-lesson=integral]")).to_contain_text("✓ done")
    page.reload()
    expect(page.locator(".pmc-tally")).to_contain_text("1 of")
    page.locator("li [data-lesson=integral]").click()
    shows(page, "integral")
    expect(quiz(page)).to_be_hidden()
    page.goto(app + "integral?predict=true")
    expect(quiz(page)).to_have_attribute("data-state", "asking")


def test_the_contents_continue_the_course_and_forgetting_can_be_undone(app, visit):
    page = visit(app + "?frame=15", done("integral", "importance", "resampling"))
    page.get_by_role("link", name="Take the course").click()
    start = page.locator(".pmc-start")
    expect(start).to_have_text(f"Continue: {LESSONS['why-adapt'].question}")
    page.get_by_role("button", name="Forget my progress").click()
    expect(start).to_have_text(f"Start: {LESSONS['integral'].question}")
    page.reload()
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".pmc-tally")).to_contain_text("3 of 33 done, and 3 of the 7 on the short route")
    follow(page, "Continue", "why-adapt")


def test_the_short_route_ends(app, visit):
    page = visit(app + "amis", done(*(name for name, stop in ENTRIES.items() if stop.short)))
    follow(page, "End of the short route", "your-problem")
    page.get_by_role("link", name="All lessons").click()
    expect(page.locator(".pmc-tally")).to_contain_text("You have finished the short route")


def test_back_to_my_settings_gives_the_latest(app, visit):
    page = visit(app + "importance?scale=3", reduced_motion="reduce")
    for seed, answers in ((7, False), (8, True)):
        page.get_by_role("button", name="Predict").click()
        page.keyboard.press("3")
        quiz(page).filter(has_text="Right.").get_by_role("button", name="Close").click()
        runs = int(player(page).get_attribute("data-ready"))
        set_seed(page, seed)
        has_run(page, runs + 1)
        page.get_by_role("button", name="Predict").click()
        if answers:
            page.keyboard.press("3")
        page.get_by_role("button", name="Back to my settings").click()
        has_run(page, runs + 1 + 2 * answers)
        expect(page.locator("[data-test-script-state=notRunning]")).to_be_attached()
        expect(page).to_have_url(re.compile(f"scale=0.6.*seed={seed}"))


def test_space_plays_and_pauses_after_a_prediction_by_keyboard(app, visit):
    page = visit(app + "?frame=0")
    page.get_by_role("button", name="Present").press("Enter")
    page.get_by_label("Speed").select_option("0.25")
    page.get_by_role("button", name="Predict").press("Enter")
    page.keyboard.press("1")
    for label in ("Pause", "Play", "Pause"):
        expect(page.get_by_label(label, exact=True)).to_be_visible()
        expect(quiz(page)).to_have_attribute("data-state", "watching")
        page.keyboard.press("Space")


def test_own_settings_come_back_after_a_show_of_hands(app, visit):
    page = visit(app + "importance?scale=3&seed=7&present=true", reduced_motion="reduce")
    page.get_by_role("button", name="Predict").click()
    page.keyboard.press("3")
    expect(quiz(page)).to_contain_text("Right. “Far worse.”")
    assert query(page)["scale"] == "0.6"
    page.get_by_role("button", name="Back to my settings").click()
    has_run(page, 3)
    assert query(page) == {"scale": "3.0", "seed": "7", "present": "true"}


def test_a_run_that_is_the_answer_stays_hidden_until_it_is_skipped(app, visit):
    page = visit(app + "mcmc?view=mcmc-wins")
    for part in (".pmc-marks", ".pmc-line", "[data-testid=stAlert]"):
        expect(page.locator(part).first).to_be_hidden()
    page.get_by_role("button", name="Skip").click()
    for part in (".pmc-marks", ".pmc-line", "[data-testid=stAlert]"):
        expect(page.locator(part).first).to_be_visible()


def test_a_term_explains_itself_and_a_weight_is_marked(app, visit):
    page = visit(app + "by-hand?seed=1&share=0.5&particle=2")
    page.mouse.move(*word_in(page, "PMC"))
    expect(page.get_by_role("tooltip")).to_contain_text("Importance sampling in iterations")
    cells = page.locator("tbody tr").nth(1).locator("td").all_text_contents()
    for answer, words in (("99", "Not yet"), (f"{float(cells[4]) / float(cells[5]):.3f}", "Right")):
        page.get_by_role("textbox", name="Your weight").fill(answer)
        page.keyboard.press("Enter")
        expect(page.get_by_text(re.compile(f"^{words}"))).to_be_visible()


def test_the_lab_plays_offline_one_player_at_a_time(visit, tmp_path):
    assert main(["export", str(ROOT / "docs/lab.md"), "-o", str(tmp_path / "lab.html")]) == 0
    page = visit((tmp_path / "lab.html").as_uri(), offline=True)
    players = player(page)
    expect(page.locator("[data-ready]")).to_have_count(players.count())
    frames = [each.get_attribute("data-frame") for each in players.all()]
    players.nth(1).locator(".pmc-panel").first.hover()
    page.keyboard.press("PageUp")
    frames[1] = str(int(frames[1]) - 1)
    assert [each.get_attribute("data-frame") for each in players.all()] == frames
