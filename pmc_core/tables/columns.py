"""Column names that a formula can use, and columns that it can compute with."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.errors import PmcError

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 100_000, 200, 1_000_000


def identifiers(headers: Iterable[object]) -> list[str]:
    """Height (cm) becomes Height_cm. A blank header is numbered, and a repeated one gets a suffix."""
    names: list[str] = []
    for number, header in enumerate(headers, 1):
        stem = (
            re.sub(r"\W+", "_", unicodedata.normalize("NFKC", str(header))).strip("_")[:60]
            or f"column{number}"
        )
        name = stem = f"x{stem}" if stem[0].isdigit() or stem in {"and", "or"} else stem
        copy = 1
        while name in names:
            name = f"{stem}_{(copy := copy + 1)}"
        names.append(name)
    return names


def named_columns(data: Any) -> dict[str, Any]:
    if data is None:
        return {}
    if not hasattr(data, "columns") and not isinstance(data, Mapping):
        raise PmcError(
            f"data must be a DataFrame or a dict of columns, not {type(data).__name__}. For a file, use "
            "pmc.read_table."
        )
    items = list(data.items())
    return dict(zip(identifiers(name for name, _ in items), (column for _, column in items), strict=True))


def listed(noun: str, items: Iterable[object]) -> str:
    """As in "line 3" or "lines 3, 5", cut short after eight."""
    labels = [*map(str, items)]
    if len(labels) == 1:
        return f"{noun} {labels[0]}"
    more = f" and {len(labels) - 8:,} more" if len(labels) > 8 else ""
    return f"{noun}s {', '.join(labels[:8])}{more}"


def listed_rows(rows: Iterable[int]) -> str:
    return listed("data row", (row + 1 for row in rows))


def numeric_column(name: str, column: Any, gaps: bool = False) -> FloatArray:
    """A copy as floats. Missing cells are an error unless `gaps` allows them."""
    try:
        column = np.ma.filled(column.astype(float), np.nan) if np.ma.isMaskedArray(column) else column
        values = np.array(column.astype(float) if hasattr(column, "astype") else column, dtype=float, ndmin=1)
    except (TypeError, ValueError) as error:
        raise PmcError(
            f"The column {name} does not hold numbers ({str(error)[:80]}). Code it as numbers, such as 0 "
            "and 1."
        ) from None
    if values.ndim != 1 or not 0 < len(values) <= MOST_ROWS:
        raise PmcError(
            f"The column {name} must be a list of 1 to {MOST_ROWS:,} numbers, but has shape {values.shape}."
        )
    if (bad := np.isinf(values) if gaps else ~np.isfinite(values)).any():
        raise PmcError(
            f"The column {name} is missing or infinite in {listed_rows(np.flatnonzero(bad).tolist())}. Fill "
            "those cells in, or remove their rows."
        )
    return values
