"""What was chosen for one table or target follows a change to another."""

import numpy as np
import pytest

from pmc_core.lessons.course import LESSONS
from tests.pages.controls import WALKS, report_of
from tests.pages.tables import FIELD, NOISE, line, workbook
from tests.pages.visitor import EDITOR

MINE = "y ~ normal(m, 2); m ~ normal(0, 30)"
TYPED = {"playground": {"n": "300", "iterations": "2"}, "arena": {"samplers": "plain", "replicates": "3"}}


@pytest.fixture
def own(arrive):
    return arrive("your-problem", preset="straight-line", evaluations="20000")


def slope_of(visitor):
    sample = report_of("your-problem", visitor.settings).sample
    return sample.mean()[list(sample.names).index("b")]


def least_squares(slope):
    return slope * np.polyfit(np.arange(20), np.arange(20) - 2 * NOISE, 1)[0]


@pytest.mark.slow
@pytest.mark.parametrize("start", ["straight-line", "regression", "By x"])
def test_the_apps_priors_follow_each_table(own, start):
    own.press(start) if " " in start else own.enter("Preset", start)
    for intercept, slope in ((250_000, 3333), (0.002, 1e-5), (5, -0.5)):
        own.upload(line(intercept, slope))
        assert slope_of(own) == pytest.approx(least_squares(slope), rel=0.02)


@pytest.mark.slow
def test_a_preset_is_scaled_to_the_table_in_use_and_back(own):
    stock = own[EDITOR]
    own.upload(line(250_000, 3333)).enter("Preset", "ring").enter("Preset", "straight-line")
    assert slope_of(own) == pytest.approx(least_squares(3333), rel=0.02) and own["Preset"] == "straight-line"
    assert own.press("Forget my data")[EDITOR] == stock


@pytest.mark.slow
def test_a_visitors_own_priors_stay(own):
    typed = own[EDITOR].replace("b ~ normal(0, 10)", "b ~ normal(0, 7)")
    assert own.enter(EDITOR, typed).upload(line(250_000, 3333))[EDITOR] == typed


@pytest.mark.slow
def test_an_edited_suggestion_keeps_the_edit_and_has_its_other_priors_rewritten(own):
    *others, _ = own.upload(line()).press("By x")[EDITOR].replace("normal(", "student(4, ", 1).splitlines()
    own.enter(EDITOR, "\n".join([*others, noise := "sigma ~ half_cauchy(5000)"])).upload(line(250_000, 3333))
    assert own[EDITOR].startswith("y ~ student(4, ") and own[EDITOR].endswith(noise)
    assert slope_of(own) == pytest.approx(3333, rel=0.15)


@pytest.mark.slow
def test_a_kept_suggestion_follows_the_table_too(own):
    own.upload(line()).press("One mean").press("Keep this fit, to compare").press("By x")
    own.upload(line(250_000, 3333))
    assert own["Kept model"] == own.press("One mean")[EDITOR]


@pytest.mark.slow
@pytest.mark.parametrize("example", ["doses", "two-groups", "none"])
def test_a_model_of_the_apps_follows_the_example(own, example):
    assert own.enter("Example data", example).has_run and own.settings.example == example


@pytest.mark.slow
def test_a_sheet_can_be_chosen_and_one_with_no_table_leaves_the_other_in_use(own):
    own.upload(workbook(Summary=line(), Notes="Ask Ann", Data=FIELD), "trial.xlsx")
    assert own["Sheet"] == "Summary" and own[EDITOR].startswith("y ~")
    titles = [each.label for each in own.app.expander]
    assert any("Summary, one of 3" in title and "Notes on how it was read" in title for title in titles)
    assert own.enter("Sheet", "Data")[EDITOR].startswith("crop ~") and own.has_run
    assert "stays in use" in own.enter("Sheet", "Notes").text and own[EDITOR].startswith("crop ~")
    assert (
        own.enter("Sheet", "Summary").has_run and own.go_to("em").go_to("your-problem")["Sheet"] == "Summary"
    )


@pytest.mark.slow
@pytest.mark.parametrize("page", TYPED)
@pytest.mark.parametrize("source", ["your-problem", *TYPED])
def test_your_own_formula_is_the_one_typed_last(arrive, source, page):
    visitor = arrive(source, **({"target": "typed", **TYPED[source]} if source in TYPED else {}))
    visitor.upload(line()).enter(EDITOR, MINE)
    if page == source:
        visitor.enter("Target", "banana")
    else:
        visitor.go_to(page, **TYPED[page])
    assert visitor.enter("Target", "typed")[EDITOR] == MINE and "Data: your file mine.csv" in visitor.text
    assert not visitor.app.sidebar.expander[-1].text_area and visitor.has_run


@pytest.mark.slow
def test_your_problem_leads_to_the_arena(own):
    own.enter(EDITOR, MINE).press("Race samplers in the arena")
    assert own.lesson is LESSONS["arena"] and own[EDITOR] == MINE and own.has_run


@pytest.mark.slow
@pytest.mark.parametrize("page", ["", "playground", "simplex", "error-bars"])
@pytest.mark.parametrize(
    ("name", "entry", "target"),
    [
        ("kernels", "a: gaussian walk scale=1,2; b: student walk scale=3,1", "normal"),
        ("alpha", "0.2, 0.3, 0.5", "mixture-means"),
    ],
)
def test_a_new_target_runs_with_its_own_kernels(arrive, page, name, entry, target):
    visitor = arrive(page, target="two-modes", n="300", iterations="2", **{"kernels": "", name: entry})
    assert visitor.enter("Target", target).has_run and "the target's own kernels" in visitor.text
    assert visitor.link[1][name] == "" and visitor.link[1]["target"] == target
    assert getattr(visitor.press("Undo").settings, name) == entry and visitor["Target"] == "two-modes"


def test_kernels_that_suit_the_new_target_stay(arrive):
    visitor = arrive("", n="300", alpha="0.2, 0.3, 0.5").enter("Kernels", kernels := "\n".join(WALKS[:4]))
    assert visitor.has_run and visitor["Starting α"] == "" and "“Starting α”" in visitor.text
    assert visitor.enter("Target", "normal")["Kernels"] == kernels and "did not suit" not in visitor.text


@pytest.mark.slow
def test_the_chosen_column_is_reset_for_a_table_that_lacks_it(arrive):
    visitor = (
        arrive("filter", view="filter-record", record="own", n="300").upload(line()).enter("Column", "x")
    )
    assert visitor.upload(FIELD).has_run and "column crop" in visitor.text


@pytest.mark.slow
def test_a_run_that_is_refused_keeps_the_last_picture_and_offers_to_restore_it(arrive):
    visitor = arrive("", n="300", iterations="1000")
    picture = visitor.player["payload"]
    assert "too large" in visitor.enter("Particles N", 200_000).text and not visitor.app.success
    assert visitor.player["payload"] == picture
    assert visitor.press("Back to the last result").has_run and visitor["Particles N"] == 300
