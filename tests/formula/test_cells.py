"""A cell means the same in a file, a DataFrame and a dict, and only a column that is read can be refused."""

import numpy as np
import pandas as pd
import pytest

import pmc_core as pmc
from tests.formula.densities import FORMS, at, model, normal

EVERY_FORM = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
Y = [2.0, 2.4, 4.1, 3.9]


@EVERY_FORM
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Low", "None"),
        ("high", "none"),
        ("K", "Na"),
        ("het", "null"),
        ("+", "-"),
        ("control", "10"),
        ("0.5", "2"),
        ("-80C", "4C"),
        ("=1+1", "@home"),
        ("Lean", "Total Quality"),
        ("ND", "SD"),
    ],
)
def test_a_label_is_a_level(form, first, second):
    target = model("y ~ normal(a[g], 1)", form({"g": [first, first, second, second], "y": Y}))
    assert target.names == (f"a[{first}]", f"a[{second}]") and target.notes == ()
    assert at(target, a=[2, 4]) == pytest.approx(normal(Y, [2, 2, 4, 4], 1))


@EVERY_FORM
@pytest.mark.parametrize("gap", [None, "", "NA", "n/a", "NaN", "#N/A", "-", "?"])
def test_missing_values_are_missing_among_labels_numbers_and_dates(form, gap):
    data = {"g": ["p", gap, "p", "q"], "x": [1, gap, 2, 3], "y": Y}
    data["t"] = ["2024-01-01", gap, "2024-01-02", "2024-01-03"]
    for mean, values, expected in (
        ("a[g]", {"a": [2, 4]}, [2, 2, 4]),
        ("b*x", {"b": 2}, [2, 4, 6]),
        ("b*days(t)", {"b": 2}, [0, 2, 4]),
    ):
        target = model(f"y ~ normal({mean}, 1)", form(data))
        assert at(target, **values) == pytest.approx(normal(np.delete(Y, 1), expected, 1))
        assert "data row 2" in target.notes[0]


@EVERY_FORM
@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["12%", "$5", "(3)", "None"], [0.12, 5, -3]),
        (["1,5", "2,25", "1.000", "null"], [1.5, 2.25, 1000]),
        (["Yes", "no", "YES", "None"], [1, 0, 1]),
        ([True, False, True, None], [1, 0, 1]),
    ],
)
def test_numbers_are_read_alike(form, cells, numbers):
    target = model("y ~ normal(b*x, 1)", form({"x": cells, "y": Y}))
    assert at(target, b=0.5) == pytest.approx(normal(Y[:3], 0.5 * np.array(numbers), 1))


@EVERY_FORM
@pytest.mark.parametrize("stray", ["tbc", "<0.1", "inf", "#DIV/0!", "1.2.3"])
def test_a_stray_cell_matters_only_where_its_number_is_needed(form, stray):
    data = form({"y": Y, "x": [1, 2, stray, 4]})
    assert at(model("y ~ normal(m, 1)", data), m=3) == pytest.approx(normal(Y, 3, 1))
    with pytest.raises(pmc.PmcError, match=f"data row 3 of the column x, '{stray}' is not a finite number"):
        model("y ~ normal(b*x, 1)", data)


def test_words_come_before_numbers_and_numbers_go_by_size():
    data = {"dose": [100, "control", 20, 0.5], "y": Y}
    assert model("y ~ normal(a[dose], 1)", data).names == ("a[control]", "a[0.5]", "a[20]", "a[100]")
    target = model("y ~ normal(a[dose], 1); -(a[0.5] - 1)^2; a[0.5] > 0", {"dose": [0.5, 1, 2, 0.5], "y": Y})
    assert at(target, a=[3, 2, 4]) == pytest.approx(normal(Y, [3, 2, 4, 3], 1) - 4)
    assert target.bounds[:, 0].tolist() == [0, -np.inf, -np.inf]


DAYS = np.array(["2024-01-01", "2024-01-03", "2024-01-04", "2024-01-11"], dtype="datetime64[D]")


@pytest.mark.parametrize(
    "dates",
    [
        DAYS,
        DAYS.astype("datetime64[ns]"),
        list(DAYS),
        DAYS.tolist(),
        pd.DatetimeIndex(DAYS),
        pd.Series(DAYS).dt.tz_localize("Asia/Tokyo"),
        pd.Series(DAYS).dt.to_period("D"),
        pd.Categorical(pd.DatetimeIndex(DAYS)),
    ],
)
def test_dates_of_any_type_are_never_taken_for_numbers(dates):
    data = {"t": dates, "y": Y}
    with pytest.raises(pmc.PmcError, match=r"write days\(t\)"):
        model("y ~ normal(a + b*t, 1)", data)
    assert at(model("y ~ normal(b*days(t), 1)", data), b=1) == pytest.approx(normal(Y, [0, 2, 3, 10], 1))


def test_a_duration_counts_only_in_a_unit_that_its_user_chose():
    ages = DAYS - DAYS[0]
    assert at(model("y ~ normal(b*t, 1)", {"t": ages, "y": Y}), b=1) == pytest.approx(
        normal(Y, [0, 2, 3, 10], 1)
    )
    for durations in (ages.astype("timedelta64[ns]"), pd.Series(ages)):
        with pytest.raises(pmc.PmcError, match="durations as numbers"):
            model("y ~ normal(b*t, 1)", {"t": durations, "y": Y})
    with pytest.raises(pmc.PmcError, match="does not hold numbers"):
        model("y ~ normal(b*t, 1)", {"t": DAYS[0], "y": Y})


@pytest.mark.parametrize(
    "x",
    [
        np.ma.array([1, 99, 2, 3], mask=[0, 1, 0, 0]),
        pd.array([1, None, 2, 3], dtype="Int64"),
        pd.Categorical([1, None, 2, 3]),
        np.array([1, np.nan, 2, 3], dtype=np.float32),
        pd.Series(["1", None, "2", "3"], index=[9, 8, 7, 6], dtype="string"),
    ],
)
def test_every_container_keeps_its_missing_values(x):
    target = model("y ~ normal(b*x + a[x], 1)", {"x": x, "y": Y})
    assert target.names == ("b", "a[1]", "a[2]", "a[3]")
    assert at(target, b=1, a=[1, 2, 1]) == pytest.approx(normal(np.delete(Y, 1), [2, 4, 4], 1))


@pytest.mark.slow
@EVERY_FORM
@pytest.mark.parametrize(
    "written", ["%d/%m/%y", "%m/%d/%y", "%d.%m.%y", "%d-%b-%y", "%B %d, %y", "%d/%m/%y %H:%M"]
)
@pytest.mark.parametrize(
    "years", [range(1965, 1973), range(1997, 2004), range(1930, 2011, 5), range(1921, 1960)]
)
def test_two_digit_years_keep_their_order(form, written, years):
    dates = pd.to_datetime([f"{year}-06-15" for year in years])
    y = 2.0 * (np.array(years) - years[0])
    target = model("y ~ normal(b*years(date), 1)", form({"date": list(dates.strftime(written)), "y": y}))
    assert at(target, b=2) == pytest.approx(normal(y, 2 * (dates - dates[0]).days / 365.25, 1))
    assert f"read as {years[0]} to {years[-1]}" in target.notes[0]


def test_a_century_that_cannot_be_told_is_asked_for():
    data = {"born": ["15/06/50", "15/06/65"], "seen": ["15/06/20", "15/06/24"], "y": [1, 2]}
    with pytest.raises(pmc.PmcError, match="may be 1950 or 2050"):
        model("y ~ normal(b*(years(seen) - years(born)), 1)", data)
    (note,) = model("y ~ normal(b*years(seen), 1)", data).notes
    assert "as 2020-06-15" in note


@EVERY_FORM
@pytest.mark.parametrize("age", ["days(cut) - days(sown)", "7*weeks(cut) - hours(sown)/24"])
def test_two_columns_of_dates_share_their_origin(form, age):
    sown, ages = pd.to_datetime(["2024-03-01", "2024-03-20", "2024-03-09"]), np.array([30, 50, 41])
    cut = sown + pd.to_timedelta(ages, unit="D")
    data = {"sown": list(sown.strftime("%d/%m/%Y")), "cut": list(cut.astype(str)), "height": 2.0 * ages}
    target = model(f"height ~ normal(b*({age}), 1)", form(data))
    assert at(target, b=2) == pytest.approx(normal(np.zeros(3)))
    assert "2024-03-01" in target.notes[0]


@EVERY_FORM
@pytest.mark.parametrize("mark", "-/.")
def test_a_short_year_that_may_come_first_is_questioned(form, mark):
    def dated(*dates):
        columns = {"t": [each.replace("-", mark) for each in dates], "y": [1, 2, 3]}
        return model("y ~ normal(b*days(t), 1)", form(columns))

    with pytest.raises(pmc.PmcError, match="may have the year first or last"):
        dated("24-01-30", "24-01-31", "24-02-01")
    assert "read with the year last, as 2013-01-24" in dated("24-01-13", "24-01-14", "24-01-15").notes[0]
    assert dated("13-01-24", "14-01-24", "15-02-24").notes == ()
    assert dated("30-12-23", "31-12-23", "01-01-24").notes == ()


@EVERY_FORM
@pytest.mark.parametrize("times", [[2024.01, 2024.1, 2024.11], [2020.5, 2021.5, 2022.5]])
def test_a_year_with_a_fraction_is_no_date(form, times):
    with pytest.raises(pmc.PmcError, match="which is not a date"):
        model("y ~ normal(b*days(t), 1)", form({"t": times, "y": [1, 2, 3]}))


@EVERY_FORM
def test_long_identifiers_stay_apart(form):
    tags = [12345678901234567, 12345678901234568]
    target = model("y ~ normal(a[tag], 1)", form({"tag": tags, "y": [1, 5]}))
    assert target.names == tuple(f"a[{tag}]" for tag in tags) and target.notes == ()


@EVERY_FORM
def test_two_spellings_of_a_number_among_labels_are_noted(form):
    target = model("y ~ normal(a[dose], 1)", form({"dose": ["control", "1", "1.0"], "y": [1, 2, 3]}))
    assert target.notes == ("1 and 1.0 count as different levels of dose.",)
