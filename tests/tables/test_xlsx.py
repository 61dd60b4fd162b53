import datetime
import io
import re
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

import pmc_core as pmc
from pmc_core.tables import xlsx
from pmc_core.tables.read import sheet_names
from pmc_core.tables.worksheet import read_worksheet
from tests.tables.reading import notes_of, read
from tests.tables.sheets import content_of, with_part, workbook

# LibreOffice Calc 7.4 saved it. It has the sheets Summary and Data, and a hidden one.
LIBREOFFICE = Path(__file__).with_name("libreoffice.xlsx")
SMALL = [["x", "y"], *([k, 2 * k] for k in range(1, 6))]


def cells_of(content):
    """Return the rows as the reader finds them, before any meaning is given to a cell."""
    book = xlsx.Workbook(content)
    return [cells for _, cells in read_worksheet(book, book.sheets[len(book.sheets) > 1]).rows]


def test_a_workbook_from_libreoffice():
    table = pmc.read_table(LIBREOFFICE)
    assert table.attrs["sheet"] == "Data" and table.region.tolist() == ["east"] * 3 + ["west"] * 3
    assert table.double.tolist() == [2, 4, 6, 14, 16, 18] and table.watered.tolist() == [1, 0] * 3
    assert table.label.isna().tolist() == [True] * 2 + [False] * 4 and "calculate" not in notes_of(table)
    last = ["", "2024-03-06 00:00:00", "09:50:00", "27:30:00", 0, 9, 18, "θ9"]
    assert cells_of(LIBREOFFICE.read_bytes())[-1] == last


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize("as_text", [False, True])
def test_dates_and_times_from_openpyxl(epoch, as_text):
    book = openpyxl.Workbook(iso_dates=as_text)
    book.epoch = epoch
    book.active.append(
        [datetime.datetime(1965, 6, 15, 8, 30), datetime.time(23, 5), datetime.timedelta(1.5), True]
    )
    assert cells_of(content_of(book)) == [["1965-06-15 08:30:00", "23:05:00", "36:00:00", 1]]


def test_the_strict_form_of_the_format_reads_alike():
    def strict(xml):
        return re.sub(
            r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006", r"purl.oclc.org/ooxml/\1", xml
        )

    assert cells_of(with_part(LIBREOFFICE.read_bytes(), "", strict)) == cells_of(LIBREOFFICE.read_bytes())


def test_shared_formulas_errors_and_percentages():
    book = openpyxl.Workbook()
    book.active.append([0.125])
    book.active["A1"].number_format = "0.0%"
    assert cells_of(content_of(book)) == [[0.125]]
    shared = '<c><f t="shared" ref="A1:B1" si="0">C1</f><v>3</v></c><c><f t="shared" si="0"/><v>5</v></c>'
    error = '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>'
    assert cells_of(workbook(more_rows=f"<row>{shared}{error}</row>")) == [[3, 5, "#DIV/0!"]]


def test_a_date_in_a_japanese_edition_is_no_plain_number():
    content = workbook([[datetime.date(2024, 3, 1)]])
    content = with_part(
        content, "styles.xml", lambda xml: xml.replace('xf numFmtId="164"', 'xf numFmtId="31"')
    )
    assert cells_of(content) == [["2024-03-01 00:00:00"]]


def test_text_in_runs_with_a_phonetic_guide_and_an_escape():
    runs = "<r><rPr><b/></rPr><t>東</t></r><r><t>京_x000D_都</t></r><rPh><t>トウキョウ</t></rPh>"
    assert cells_of(workbook(more_rows=f'<row><c/><c t="inlineStr"><is>{runs}</is></c></row>')) == [
        ["", "東京 都"]
    ]


def test_the_sheets_on_offer_are_the_visible_worksheets():
    assert sheet_names(LIBREOFFICE) == ["Summary", "Data"]
    book = openpyxl.Workbook()
    book.create_chartsheet("Plot").add_chart(BarChart())
    assert sheet_names(io.BytesIO(content_of(book))) == ["Sheet"]
    with pytest.raises(pmc.PmcError, match=r"no sheet 'Plot'\. It has Sheet\."):
        read(content_of(book), sheet="Plot")
    with pytest.raises(pmc.PmcError, match="not a readable"):
        sheet_names(io.BytesIO(content_of(book)[:300]))


def test_a_text_file_has_no_sheets_and_can_still_be_read():
    file = io.BytesIO(b"y\n1\n2\n")
    assert sheet_names(file) == []
    table = pmc.read_table(file)
    assert table.y.tolist() == [1, 2] and table.attrs["sheet"] is None


@pytest.mark.slow
@pytest.mark.parametrize("cell", ['<c r="C{0}" s="0"/>', '<c r="C{0}" s="0" t="n"></c><c r="D{0}" s="0"/>'])
@pytest.mark.parametrize("prefix", ["", "x:"])
def test_rows_that_are_only_formatted_are_never_parsed(cell, prefix, monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_ELEMENTS", 20_000)
    rows = "".join(f'<row r="{line}">{cell.format(line)}</row>' for line in range(7, 200_000))
    content = workbook(SMALL, f"{rows}<row><c><v>6</v></c><c><v>12</v></c></row>")
    if prefix:
        content = with_part(
            content,
            "sheet1.xml",
            lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        )
    table = read(content)
    assert table.y.tolist() == [2, 4, 6, 8, 10, 12] and "199,993 blank lines" in notes_of(table)


def test_empty_rows_without_numbers_are_counted():
    content = workbook(SMALL, "<row><c/></row><row/>" * 500_000 + "<row><c><v>6</v></c></row>")
    assert "1,000,000 blank lines" in notes_of(read(content))


def test_no_value_is_lost_among_formatted_rows():
    def row(line):
        value = f"<v>{line}</v>" if line % 4999 == 0 else ""
        return f'<row r="{line}"><c r="A{line}" s="0">{value}</c></row>'

    table = read(workbook([["y"]], "".join(map(row, range(2, 100_000)))))
    assert table.y.tolist() == list(range(4999, 100_000, 4999))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("piece", "count", "around"),
    [
        ("<c/>", 12_000_000, "<row>{}</row>"),
        ("<c>", 100_000, "<row>{}</row>"),
        ("<c/>", 16_385, "<row>{}</row>"),
        ("<row><c><v>1</v></c></row>", 1_100_000, "{}"),
        ("<c><v>1</v></c>", 201, "<row>{}</row>"),
        (" ", 51_000_000, "{}"),
    ],
)
def test_a_small_file_that_unpacks_to_too_much_is_refused(piece, count, around):
    with pytest.raises(pmc.PmcError, match="too large"):
        read(workbook(SMALL, around.format(piece * count)))


def test_one_long_string_in_every_cell_is_refused():
    content = with_part(
        LIBREOFFICE.read_bytes(), "sharedStrings.xml", lambda xml: xml.replace("Trial", "a" * 10**6)
    )
    rows = '<row><c t="s"><v>0</v></c></row>' * 100
    with pytest.raises(pmc.PmcError, match="too large"):
        read(with_part(content, "sheet1.xml", lambda xml: xml.replace("</sheetData>", f"{rows}</sheetData>")))
