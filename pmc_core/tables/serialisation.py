"""Serialise a table as CSV text that reads back unchanged, for use as a setting."""

import csv
import io
from contextlib import suppress
from typing import TYPE_CHECKING

from pmc_core.errors import PmcError
from pmc_core.tables.cells import bounded_rows
from pmc_core.tables.column_types import Column
from pmc_core.tables.columns import identifiers
from pmc_core.tables.frame import to_frame
from pmc_core.tables.layout import to_layout
from pmc_core.tables.numbers import is_mostly_numeric, is_number
from pmc_core.tables.read import MAX_BYTES, read_table

if TYPE_CHECKING:
    import pandas as pd

_DECLARATION = "sep=,\n"


def table_text(frame: "pd.DataFrame") -> str:
    """Return the table as CSV. Numbers are floats, a missing number is NA, and missing text is empty."""
    import pandas as pd

    clean = pd.DataFrame(frame)
    clean = clean.set_axis(identifiers(clean.columns), axis=1)
    has_mixed_column = False
    for name, cells in clean.items():
        if cells.dtype.kind in "bf" or cells.empty:
            clean[name] = cells.astype(float)
        elif (column := Column(str(name), cells)).fits_floats:
            clean[name] = column.numbers()
        else:
            has_mixed_column |= is_mostly_numeric(column.cells, is_number)
            clean[name] = cells.astype(object).where(cells.notna(), "" if clean.shape[1] > 1 else "NA")
    text = clean.to_csv(index=False, na_rep="NA", lineterminator="\n")
    # Without the declaration, a word below numbers would be a footer in text that a person wrote.
    return _DECLARATION + text if has_mixed_column or any(mark in text for mark in "\t;| ") else text


def _read_serialised(text: str) -> "pd.DataFrame | None":
    """Return the table if `table_text` wrote this text: then line 1 is the header, and every other a row."""
    reader = csv.reader(io.StringIO(text.removeprefix(_DECLARATION)))
    header, *body = bounded_rows(enumerate(reader, 1))
    layout = to_layout(header[1], body, ",")
    table = to_frame(layout, ".", [], is_lenient=True)
    for name, cells in zip(table.columns, layout.columns, strict=True):
        if table[name].dtype.kind != "f":
            table[name] = [cell or None for cell in cells]
    return table if table_text(table) == text else None


def stored_table(text: str) -> "pd.DataFrame":
    """Return the table that `table_text` wrote. Any other text is read as a file would be."""
    if len(text) <= MAX_BYTES:
        with suppress(PmcError, csv.Error, ValueError):
            if (table := _read_serialised(text)) is not None:
                return table
    return read_table(io.StringIO(text), decimal=".")
