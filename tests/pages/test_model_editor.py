"""From a table to a model, and from one model to two."""

import pytest

from tests.pages.reading import labelled, words

TABLE = "plot\tdose\tcrop\n" + "".join(f"{'ABC'[k % 3]}\t{k}\t{50 + 2 * k + k * k % 7}\n" for k in range(24))


def editor(app):
    return labelled(app.text_area, "Model or log density")


def paste(app, text):
    labelled(app.text_area, "Cells copied from a spreadsheet, with their header").set_value(text)
    return labelled(app.button, "Use this table").click().run()


@pytest.fixture
def page(open_page):
    return open_page("your-problem")


@pytest.mark.slow
def test_a_pasted_table_gets_a_model_of_its_own_columns(page):
    paste(page, TABLE)
    assert editor(page).value.startswith("crop ~ normal(a[plot] + b*(dose")
    assert "Data: your table, 24 rows" in words(page.main.markdown) and page.success


@pytest.mark.slow
def test_a_typed_model_stays_and_is_not_run_on_a_table_that_it_does_not_read(page):
    editor(page).set_value(typed := "y ~ normal(m, 1); m ~ normal(0, 3)").run()
    paste(page, TABLE)
    assert editor(page).value == typed and "reads none of your columns" in words(page.error)


def test_a_paste_that_is_no_table_stays_in_its_box(page):
    paste(page, "a\tb\n1\t2\n3\t4\t5\t6\n")
    assert "could not use the pasted table" in words(page.error)
    assert labelled(page.text_area, "Cells copied from a spreadsheet, with their header").value


@pytest.mark.slow
def test_renaming_a_bounded_parameter_needs_no_second_edit(open_page):
    page = open_page("your-problem", evaluations="10000")
    editor(page).set_value(editor(page).value.replace("sigma", "s")).run()
    assert not page.error


@pytest.mark.slow
def test_an_error_in_the_kept_model_leaves_the_new_one_shown(open_page):
    page = open_page("your-problem", kept="y ~ normal(a[x], 1)", evaluations="20000")
    assert "cannot be compared" in words(page.info) and not page.error and not page.success


@pytest.mark.slow
def test_a_starting_model_follows_the_table_and_typed_work_comes_back(page):
    paste(page, TABLE)
    labelled(page.button, "Keep this fit, to compare").click().run()
    paste(page, "u\tv\n" + "".join(f"{k}\t{k + k % 3 / 2}\n" for k in range(12)))
    assert editor(page).value.startswith("v ~ normal") and page.success and not page.code
    editor(page).set_value(typed := "v ~ normal(m, 3); m ~ normal(0, 9)").run()
    labelled(page.button, "One mean").click().run()
    assert editor(labelled(page.button, "Back to my model").click().run()).value == typed
    labelled(page.button, "One mean").click().run()
    labelled(page.button, "Forget my data").click().run()
    assert editor(page).value.startswith("y ~ normal(a + b*x") and page.success
