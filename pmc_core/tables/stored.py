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
from pmc_core.tables.numbers import is_number
from pmc_core.tables.read import MOST_BYTES, read_table

if TYPE_CHECKING:
    import pandas as pd

_DECLARATION = "sep=,\n"


def table_text(frame: "pd.DataFrame") -> str:
    """Numbers are written as floats, and a missing one as NA. Missing text is an empty cell."""
    import pandas as pd

    clean = pd.DataFrame(frame)
    clean = clean.set_axis(identifiers(clean.columns), axis=1)
    for name, column in clean.items():
        if column.dtype.kind in "biuf":
            clean[name] = column.astype(float)
        elif clean.shape[1] > 1:
            clean[name] = column.astype(object).where(column.notna(), "")
    text = clean.to_csv(index=False, na_rep="NA", lineterminator="\n")
    return _DECLARATION + text if any(mark in text for mark in "\t;| ") else text


def _literal(text: str) -> "pd.DataFrame":
    """The first line is the header, and every other a row. A column of #REF! is text like any other."""
    reader = csv.reader(io.StringIO(text.removeprefix(_DECLARATION)))
    header, *body = limited(enumerate(reader, 1))
    return frame_of(tabulated(header[1], body, ","), ".", [], counts=is_number)


def stored_table(text: str) -> "pd.DataFrame":
    """What `table_text` wrote has no comments or footers to look for. Other text is read as a file is."""
    if len(text) <= MOST_BYTES:
        with suppress(PmcError, csv.Error, ValueError):
            table = _literal(text)
            if table_text(table) == text:
                return table
    return read_table(io.StringIO(text), decimal=".")
