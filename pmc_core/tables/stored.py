"""A table as clean CSV text, which reads back unchanged."""

import csv
import io
from contextlib import suppress
from typing import TYPE_CHECKING

from pmc_core.errors import PmcError
from pmc_core.tables.cells import limited
from pmc_core.tables.columns import identifiers
from pmc_core.tables.frame import frame_of
from pmc_core.tables.layout import tabulated
from pmc_core.tables.meaning import Column
from pmc_core.tables.numbers import holds_numbers, is_number
from pmc_core.tables.read import MOST_BYTES, read_table

if TYPE_CHECKING:
    import pandas as pd

_DECLARATION = "sep=,\n"


def table_text(frame: "pd.DataFrame") -> str:
    """Numbers are written as floats, and a missing one as NA. Missing text is an empty cell."""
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
            has_mixed_column |= holds_numbers(column.cells, is_number)
            clean[name] = cells.astype(object).where(cells.notna(), "" if clean.shape[1] > 1 else "NA")
    text = clean.to_csv(index=False, na_rep="NA", lineterminator="\n")
    # Without the declaration, a word below numbers would be a footer in text that a person wrote.
    return _DECLARATION + text if has_mixed_column or any(mark in text for mark in "\t;| ") else text


def _literal(text: str) -> "pd.DataFrame | None":
    """Return the table if `table_text` wrote this text: then line 1 is the header, and every other a row."""
    reader = csv.reader(io.StringIO(text.removeprefix(_DECLARATION)))
    header, *body = limited(enumerate(reader, 1))
    layout = tabulated(header[1], body, ",")
    table = frame_of(layout, ".", [], is_lenient=True)
    for name, cells in zip(table.columns, layout.columns, strict=True):
        if table[name].dtype.kind != "f":
            table[name] = [cell or None for cell in cells]
    return table if table_text(table) == text else None


def stored_table(text: str) -> "pd.DataFrame":
    """What `table_text` wrote has no comments or footers to look for. Other text is read as a file is."""
    if len(text) <= MOST_BYTES:
        with suppress(PmcError, csv.Error, ValueError):
            if (table := _literal(text)) is not None:
                return table
    return read_table(io.StringIO(text), decimal=".")
