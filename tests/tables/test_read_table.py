import contextlib
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pmc_core as pmc
from pmc_core.lessons.kit.own_data import table_of
from pmc_core.tables.serialisation import table_text
from tests.tables.reading import read, refusal

CLEAN = "größe,y,who\n1.5,-2,ann\n1234.25,0.125,bo b\n3,40,cy\n"
GERMAN = "größe;y;who\n1,5;-2;ann\n1.234,25;0,125;bo b\n3;40;cy\n"
EXPECTED = pd.DataFrame({"größe": [1.5, 1234.25, 3], "y": [-2, 0.125, 40], "who": ["ann", "bo b", "cy"]})


def workbook(*sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


FORMS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": GERMAN,
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "declared": "sep=;\n" + GERMAN,
    "thousands": CLEAN.replace("1234.25", '"1,234.25"'),
    "narrow spaces": GERMAN.replace("1.234", "1\u202f234").replace("-", "−"),
    "title": "Results, March\n\n" + CLEAN,
    "padded title": "Results;;\nYear;2024;\n;;\n" + GERMAN,
    "footer": CLEAN + "Total,38.125,\n\nSource: ours\n",
    "blank rows": CLEAN.replace("\n", "\n\n,,\n"),
    "spaces": CLEAN.replace(",", " , ").replace("\n", " \n "),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "workbook": workbook(
        [["Read me"], ["Exported 2024"], [7]],
        [
            ["Results"],
            [],
            [None, " größe", "y", "who"],
            [None, 1.5, -2, "ann"],
            [None, "1234.25", 0.125, "bo b"],
            [],
            [None, 3, 40, "cy"],
        ],
    ),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_clean_files_result(content):
    pd.testing.assert_frame_equal(read(content), EXPECTED)


@pytest.mark.parametrize(
    "content",
    [
        "# x y\n1.5 2\n3.5 4\n",
        '"x" "y"\n"1" 1.5 2\n"2" 3.5 4\n',
        "x,y,tags\n1.5,2,a;b\n3.5,4,c;d\n",
        "Growth trial, March 2024\nx,y\n1.5,2\n3.5,4\n",
        "id,x,y\na,1.5,2\nb,3.5,4\nMean,2.5,3\nSD,1.4,1.4\n",
    ],
    ids=["numpy", "R", "semicolons in text", "a comma in the title", "statistics below"],
)
def test_other_programs_habits(content):
    assert read(content)[["x", "y"]].to_numpy().tolist() == [[1.5, 2], [3.5, 4]]


def test_headers_become_names():
    table = read("Height (cm),2nd try,x,x,\n1,2,3,4,\n")
    assert list(table) == ["Height_cm", "x2nd_try", "x", "x_2"]
    assert "Height_cm" in table.attrs["notes"][0]


def test_missing_cells_are_kept_and_reported():
    table = read("x,y\n1,\nn/a,3\n4\n5,6\n")
    assert table.isna().to_numpy().tolist() == [[False, True], [True, False], [False, True], [False, False]]
    assert "y is missing in data rows 1, 3" in table.attrs["notes"][1]


@pytest.mark.parametrize(
    "content",
    ["y\n1,5\n2\n-3,25\n", "y\n1.5\n\n2\n-3.25", "1.5\n2\n-3.25", "My data\n\nflow rate\n1.5\n2\n-3.25"],
)
def test_one_column(content):
    assert read(content).to_numpy().tolist() == [[1.5], [2], [-3.25]]


@pytest.mark.parametrize(("decimal", "expected"), [(".", 1.234), (",", 1234)])
def test_an_ambiguous_number_is_not_guessed(decimal, expected):
    assert refusal("x;y\n1.234;5\n").count("'1.234' is ambiguous") == 2
    assert read("x;y\n1.234;5\n", decimal=decimal).x[0] == expected


def inflated():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(51_000_000))
    return out.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: "", "empty"),
        (lambda: "dose count\n10 250\n20 310\n", "columns or thousands"),
        (lambda: "income\n1,200\n2,500\n950", "ambiguous"),
        (lambda: "name,y\nA,#DIV/0!\nB,2\nC,4\nD,6", "Line 2, column y"),
        (lambda: "time,mass\ns,kg\n1,2\n3,4\n5,6", "Line 2, column time"),
        (lambda: "my x   my y\n1.5 2.5\n3.5 4.5", "4 names"),
        (lambda: "x,y\n", "no rows"),
        (lambda: "x,y\n1.2x,2\n3,4\n5,6\n", "Line 2, column x"),
        (lambda: "x,y\n1,2\n3,4,5\n6,7\n", "Line 3 has 3 cells"),
        (lambda: "x;y\n1,5;2\n2.5;3\n", "decimal mark"),
        (lambda: 'x,y\n1,"2\n3,4\n', "quotation"),
        (lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x01\x02" + bytes(range(1, 200)), "neither text"),
        (lambda: b"\xd0\xcf\x11\xe0", "old xls"),
        (lambda: workbook([[1]])[:200], "not a readable"),
        (inflated, "unpacks to"),
        (lambda: bytes(10_000_001), "limit is 10 MB"),
        (lambda: "x\n" + "1\n" * 200_000, "100,000 rows"),
    ],
)
def test_refusals(make, cause):
    assert cause in refusal(make())


def test_a_missing_file(tmp_path):
    with pytest.raises(pmc.PmcError, match="No such file"):
        pmc.read_table(tmp_path / "none.csv")


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*'12,,;\t\n\n\n".-x ', "NA", "1.5"]), max_size=25).map("".join))
def test_any_text_gives_a_table_or_a_refusal(text):
    with contextlib.suppress(pmc.PmcError):
        assert len(read(text))


@given(
    st.lists(
        st.tuples(st.floats(allow_infinity=False), st.sampled_from(["a b", "c;d", "e,f", "Total"])),
        min_size=1,
        max_size=5,
    ),
    st.booleans(),
)
def test_a_table_survives_being_a_setting(rows, with_text):
    table = pd.DataFrame([(1.0, "z"), *rows], columns=["x", "note"]).iloc[:, : 1 + with_text]
    np.testing.assert_array_equal(table_of(table_text(table)).x, table.x)
