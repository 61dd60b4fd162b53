"""A visitor's table as a setting. It is held as clean CSV text, and stays out of links and shared caches."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.settings import Spec, Text
from pmc_core.tables.column_types import Column
from pmc_core.tables.read import MAX_BYTES
from pmc_core.tables.serialisation import stored_table, table_text
from pmc_core.text import quoted

if TYPE_CHECKING:
    import pandas as pd


@lru_cache(maxsize=4)
def table_of(text: str) -> "pd.DataFrame":
    return stored_table(text)


@dataclass(frozen=True)
class Data(Spec):
    in_link: ClassVar[bool] = False

    def clean(self, value: Any) -> str:
        """Return a table's text, given text or a DataFrame."""
        text = table_text(value) if hasattr(value, "to_csv") else value
        if not isinstance(text, str):
            raise PmcError(f"{self.label} must be a table, not {quoted(value)}.")
        if text:
            table_of(text)
        return text


DATA = Data(
    "Your data",
    f"A CSV, TSV or xlsx file of up to {MAX_BYTES // 10**6} MB. Nobody else sees it, and it is not part of "
    "a link.",
)
COLUMN = Text("Column", "Which column of your data to use. Blank means the last one of numbers.", longest=80)


def chosen_column(data: str, name: str, most_rows: int, gaps: bool = False) -> tuple[str, FloatArray]:
    if not data:
        raise PmcError(
            "There are no data yet. Upload a file in the sidebar, or give --data on the command line."
        )
    table = table_of(data)
    numeric = [str(each) for each in table if Column(str(each), table[each]).kind == "numbers"]
    name = name.strip() or ([""] + numeric + [str(each) for each in table.select_dtypes("number")])[-1]
    if name not in numeric:
        raise PmcError(
            f"The data have no column of numbers called {quoted(name)}. They have: "
            f"{', '.join(numeric) or 'none'}."
        )
    values = Column(name, table[name]).numbers(gaps)
    if len(values) > most_rows:
        raise PmcError(f"This page takes at most {most_rows:,} rows, and the data have {len(values):,}.")
    if len(np.unique(values[~np.isnan(values)])) < 3 or np.nanmax(np.abs(values)) > 1e100:
        raise PmcError(f"The column {name} needs at least three different values, all below 1e100.")
    return name, values
