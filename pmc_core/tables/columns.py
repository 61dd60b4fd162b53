"""Column names that a formula can use, a table's limits, and lists of its rows for messages."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from pmc_core.errors import PmcError
from pmc_core.text import listed

MAX_ROWS, MAX_COLUMNS, MAX_CELLS = 100_000, 200, 1_000_000


def identifiers(headers: Iterable[object]) -> list[str]:
    """Return the headers as unique identifiers. Height (cm) becomes Height_cm, and blanks are numbered."""
    names: list[str] = []
    for number, header in enumerate(headers, 1):
        text = unicodedata.normalize("NFKC", str(header))
        stem = re.sub(r"\W+", "_", text).strip("_")[:60] or f"column{number}"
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


def listed_rows(rows: Iterable[int]) -> str:
    return listed("data row", (row + 1 for row in rows))
