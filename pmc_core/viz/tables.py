"""Tables of estimates beside the truth, and of the result of `compare`."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pmc_core.problems.problem import Problem
from pmc_core.viz.board import Cell, Rounded, Table
from pmc_core.weights.sample import WeightedSample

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
    return Table("comparison", "Compared", columns, cells, note="higher is better", **layout)


def truth_table(sample: WeightedSample, problem: Problem, **layout: Any) -> Table:
    cells: list[list[Cell]] = []
    for j, name in enumerate(sample.names):
        cells.append(
            [f"mean of {name}", sample.mean()[j], sample.mean_error()[j], round(problem.mean[j], 12)]
        )
        cells.append([f"sd of {name}", sample.std()[j], sample.std_error()[j], problem.std[j]])
    cells.append(["log evidence", sample.log_evidence, sample.log_evidence_error, problem.log_evidence])
    note = f"ESS {sample.ess:,.0f}, perplexity {sample.perplexity:.2f}, k̂ {sample.pareto_k:.2f}"
    columns = ["", "estimate", "standard error", "exact" if problem.exact else "reference run"]
    return Table("estimates", "Estimates from the final sample", columns, cells, note=note, **layout)
