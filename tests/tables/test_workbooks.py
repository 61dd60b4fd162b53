import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

import pmc_core as pmc
from tests.tables.reading import notes_of, read, refusal

ERRORS = ["#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#GETTING_DATA"]


def sheet_of(*rows):
    sheet = openpyxl.Workbook().active
    for row in rows:
        sheet.append(row)
    return sheet


def saved(sheet, results=(), recalculate=True):
    """`results` are stored for the formulas, in order. None stores nothing."""
    sheet.parent.calculation.fullCalcOnLoad = recalculate or None
    plain, out = io.BytesIO(), io.BytesIO()
    sheet.parent.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name.endswith("sheet1.xml"):
                for result in results:
                    kind = ' t="str"' if isinstance(result, str) else ""
                    stored = "" if result is None else f"<v>{result}</v>"
                    cell = rf"{kind}><f >\1</f>{stored}".encode()
                    content = re.sub(rb"><f>([^<]*)</f>(<v ?/>|<v></v>)", cell, content, count=1)
            target.writestr(name, content)
    return out.getvalue()


def doubled():
    return sheet_of(["x", "y"], [1, "=2*A2"], [2, "=2*A3"], [3, "=2*A4"])


@pytest.mark.parametrize(
    ("results", "recalculate", "cell"),
    [((), True, "B2"), ((), False, "B2"), ((0, 0, 0), True, "B2"), ((2, 4, None), False, "B4")],
)
def test_uncalculated_formulas_are_refused(results, recalculate, cell):
    said = refusal(saved(doubled(), results, recalculate))
    assert re.search(f"cell {cell} has not been calculated.*spreadsheet.*save", said)


@pytest.mark.parametrize("rows", [[["y"], [1], [2], ["=A2+A3"]], [["y"], ["=1"], ["=2"]], [["=1"], [2], [3]]])
def test_an_uncalculated_row_does_not_vanish(rows):
    with pytest.raises(pmc.PmcError, match="has not been calculated"):
        read(saved(sheet_of(*rows)))


@pytest.mark.parametrize(("results", "recalculate"), [((0, 0, 0), False), ((2, 4, 6), True)])
def test_stored_results_are_read(results, recalculate):
    table = read(saved(doubled(), results, recalculate))
    assert (tuple(table.y), table.attrs["notes"]) == (results, [])


def test_a_zero_among_a_programs_results_is_noted():
    table = read(saved(doubled(), (2, 0, 6)))
    assert table.y.tolist() == [2, 0, 6] and "cell B3 was read, but may be a placeholder" in notes_of(table)


def test_a_formula_that_gave_empty_text_is_missing():
    assert read(saved(doubled(), (2, "", 6), recalculate=False)).y.isna().tolist() == [False, True, False]


def test_uncalculated_formulas_outside_the_table_do_no_harm():
    sheet = sheet_of(["=TODAY()"], ["id", "y"], ["a", 1], ["b", 2], ["Total", "=SUM(B3:B4)"])
    assert read(saved(sheet)).y.tolist() == [1, 2]


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize("line", [2, 3, 5])
@pytest.mark.parametrize("column", "AB")
def test_an_error_is_refused_in_any_row(error, line, column):
    sheet = sheet_of(["y"], [1], [2], [3], [4]) if column == "A" else sheet_of(["x", "y"], *[[1, 2]] * 4)
    sheet[f"{column}{line}"] = error
    assert re.match(f"Line {line}, column y: .*cell {column}{line}", refusal(saved(sheet)))


def test_a_column_of_errors_is_not_text():
    content = saved(sheet_of(["x", "y"], [1, "#REF!"], [2, "#REF!"], [3, 4]))
    assert "cell B2" in refusal(content)
    with pytest.raises(pmc.PmcError, match="#REF!"):
        pmc.Target.from_formula("x ~ normal(a[y], 1)", data=read(content))


def test_not_available_is_missing_in_the_last_row_too():
    assert read(saved(sheet_of(["y"], [1], ["#N/A"]))).y.isna().tolist() == [False, True]


def test_hidden_rows_and_columns_are_read_and_noted():
    sheet = sheet_of(["x", "y"], [1, 1], [2, 999], [3, 3])
    sheet.auto_filter.ref = "A1:B4"
    sheet.row_dimensions[3].hidden = sheet.row_dimensions[9].hidden = True
    sheet.column_dimensions["A"].hidden = True
    table = read(saved(sheet))
    assert table.y.tolist() == [1, 999, 3]
    assert "read like the rest: row 3 of" in notes_of(table) and "the rest: column x." in notes_of(table)


@pytest.mark.parametrize("cell", ["A400000", "XFD2", "XFD1048576"])
@pytest.mark.parametrize("content", [None, " "])
def test_empty_cells_do_not_count(cell, content):
    sheet = sheet_of(["y"], [1], [2], [3])
    sheet[cell], sheet[cell].font = content, Font(bold=True)
    table = read(saved(sheet))
    assert (table.y.tolist(), table.attrs["notes"]) == ([1, 2, 3], [])
