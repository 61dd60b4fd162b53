"""Tables for a visitor to upload."""

import io

import numpy as np
import openpyxl

NOISE = np.random.default_rng(0).normal(size=20).round(2)
# `rain` has gaps, and `treatment` is a code.
FIELD = "plot,treatment,dose,rain,crop\n" + "".join(
    f"{'ABCD'[k % 4]},{k % 3 + 1},{k},{'' if k in {3, 11} else k * k % 11},"
    f"{50 + 2 * k + 9 * (k % 3 == 1) + noise:.2f}\n"
    for k, noise in enumerate(NOISE)
)


def line(intercept=5, slope=-0.5):
    """Return the columns x and y, with noise of twice the slope."""
    rows = (f"{x},{intercept + slope * (x - 2 * noise):.6g}\n" for x, noise in enumerate(NOISE))
    return "x,y\n" + "".join(rows)


def workbook(**sheets):
    """Return an xlsx file with a sheet for each text of comma-separated cells."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in text.splitlines():
            sheet.append([float(cell) if cell[-1:].isdigit() else cell or None for cell in row.split(",")])
    book.save(file)
    return file.getvalue()
