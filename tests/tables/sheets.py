"""Workbooks for the tests: as openpyxl saves them, or with a sheet's XML written out."""

import io
import re
import zipfile

import openpyxl

from tests.tables.reading import read


def content_of(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def with_part(content, name, change):
    """Return the workbook with one part's XML passed through `change`."""
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for part in source.namelist():
            xml = source.read(part).decode()
            target.writestr(part, change(xml) if part.endswith(name) else xml)
    return out.getvalue()


def workbook(rows=(), more_rows="", merges=()):
    """`more_rows` is XML. The merges are written as XML too, since openpyxl visits every cell of one."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    merged = "".join(f'<mergeCell ref="{address}"/>' for address in merges)
    end = f"{more_rows}</sheetData><mergeCells>{merged}</mergeCells>"

    def extended(xml):
        return re.sub(r"<sheetData ?/>", "<sheetData></sheetData>", xml).replace("</sheetData>", end)

    return with_part(content_of(book), "sheet1.xml", extended)


def merged_table(rows, *merges):
    return read(workbook(rows, merges=merges))
