"""The result of `compare` as a table."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pmc_core.viz.board import Cell, Rounded, Table

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = {
    "log_evidence": "log evidence",
    "log_evidence_diff": "from the best",
    "elpd_loo": "leave-one-out elpd",
    "elpd_loo_diff": "from the best",
}


def _with_error(value: float, error: float) -> str:
    if not np.isfinite(value):
        return "–"
    return f"{Rounded(value, error).text} ± {Rounded(error, error).text}" if error > 0 else f"{value:.4g}"


def comparison_table(comparison: "pd.DataFrame", **layout: Any) -> Table:
    cells: list[list[Cell]] = [
        [
            str(name),
            *(_with_error(row[column], row[f"{column}_error"]) for column in _COLUMNS),
            len(row["high_k_rows"]),
            "yes" if row["trusted"] else "no",
        ]
        for name, row in comparison.iterrows()
    ]
    columns = ["", *_COLUMNS.values(), "rows with a high k̂", "trusted"]
    return Table("Compared", columns, cells, note="higher is better", **layout)
