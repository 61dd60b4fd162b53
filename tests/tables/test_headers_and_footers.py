"""Rows that may be names, totals or data, and the notes on cells that a model could not use."""

import pytest

from tests.tables.reading import notes_of, read


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize(
    ("content", "names", "rows"),
    [
        ("farm,2021,2022\nAsh,4.2,4.6\nBirch,3.1,3.5", "farm x2021 x2022", 2),
        ("Yields in 2022\n\nfarm,2022,2021\nAsh,42,46\nBirch,31,35", "farm x2022 x2021", 2),
        (",1990,2000,2020\nAsh,4,5,6\nBirch,3,,2", "column1 x1990 x2000 x2020", 2),
        ("farm,2021,2022\nAsh,1900,2500\nBirch,3100,3500", "farm x2021 x2022", 2),
        ("farm,2021\nAsh,4.2\nBirch,3.1", "farm x2021", 2),
        ("2021,2022\n4.2,4.6\n3.1,3.5", "x2021 x2022", 2),
        ("mouse,0,7,14\nA,20.1,21.5,23\nB,19.5,20,21.2", "mouse x0 x7 x14", 2),
        ("Ash,2021,2022\nBirch,2019,2020\nCedar,1990,1999", "column1 column2 column3", 3),
        ("Ash,4,5\nBirch,3.1,3.5", "column1 column2 column3", 2),
        ("Ash,2000\nBirch,1500", "column1 column2", 2),
        ("2021,4.5\n2022,3.5", "column1 column2", 2),
        ("A,1,2,3\nB,4,5,6\nC,2,2,9", "column1 column2 column3 column4", 3),
    ],
)
def test_a_header_may_be_made_of_numbers(content, names, rows, delimiter):
    table = read(content.replace(",", delimiter))
    assert (list(table), len(table)) == (names.split(), rows)
    assert ("read as the header" in notes_of(table)) == ("x" in names)


ABOVE = "group,y,z\nLean,2.5,10\nAgile,4,20\nNone,1,60\n"


@pytest.mark.parametrize(
    "last",
    [
        "Total Quality,3.1,15",
        "total knee,9,9\ntotal hip,8,8",
        "Total Quality,3.1,",
        "SD,4.2,3",
        "Average,7,7",
        "Totally,1,1",
        "All,3,3",
        "\nAll,3,3",
        "Min,1,10\nMax,4,60",
    ],
)
def test_a_label_that_looks_like_a_footer_is_kept(last):
    assert list(read(ABOVE + last).group[3:]) == [line.split(",")[0] for line in last.strip().split("\n")]


@pytest.mark.parametrize(
    "last",
    [
        "Total,9,9",
        "Total (all),9,9",
        "Total sales,7.5,90",
        "Total sales,,90",
        "\nTotal Quality,3.1,15",
        "Average,2.5,30",
        "SD,1.5,26.5",
        "All,7.5,90",
        "Overall mean,2.5,30",
        "St. dev.,1.5,26.5",
        "Avg,2.5,30\nMin,1,10\nMax,4,60",
        "Total,7.5,90\nN,3,3",
        "Mean,2.5,30\nSD,9,9\nSource: ours",
    ],
)
def test_a_summary_is_skipped_and_noted(last):
    table = read(ABOVE + last)
    assert len(table) == 3 and "skipped as a footer" in notes_of(table)


def test_a_label_that_the_data_have_already_is_no_footer_and_a_subtotal_is_noted():
    assert len(read("rating,y\nAverage,3\nPoor,1\nGood,5\nAverage,3")) == 4
    assert "On line 4, 'Total' was read as a label" in notes_of(read("g,y\na,1\nb,2\nTotal,3\nc,4"))


@pytest.mark.parametrize(
    ("cells", "note"),
    [
        (["2022-01-05", "tbc", "2022-03-01"], "'tbc' in data row 2, which is not a date"),
        (["30/01/2022", "31/02/2022", "01/03/2022"], "'31/02/2022' in data row 2"),
        (["01/01/2022", "01/02/2022", "01/03/2022"], "may have the day or the month first"),
        (["15/06/65", "15/06/68", "15/06/72"], "read as 1965 to 1972"),
        (["1", "2", "tbc"], "Line 4, column c: 'tbc' is not a finite number"),
        (["10", "None", "20"], "None was read as missing"),
        (["EU", "NA", "AS"], "NA was read as missing"),
    ],
)
def test_the_preview_says_what_keeps_a_column_from_a_model(cells, note):
    assert note in read("c,y\n" + "".join(f"{cell},1\n" for cell in cells)).attrs["notes"][0]


@pytest.mark.parametrize(("last", "is_noted"), [(",7.5,90", True), (",,90", True), (",3,30", False)])
def test_a_total_without_a_label_is_kept_and_noted(last, is_noted):
    table = read(ABOVE + last)
    assert len(table) == 4 and ("Line 5 holds the sum" in notes_of(table)) == is_noted


def test_codes_that_are_one_number_are_noted():
    assert "1.1 and 1.10 are one number" in notes_of(read("plot,y\n1.1,1\n1.10,5\n1.1,2\n1.10,6"))
    assert "007 and 7 are one number" in notes_of(read("plot,y\n007,1\n7,5\n007,2\n7,6"))
    assert notes_of(read("x,y\n1.1,1\n1.10,5\n1.3,2\n1.4,6")) == ""
