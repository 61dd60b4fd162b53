"""Tables that set estimates beside the truth."""

from typing import Any

from pmc_core.problems.problem import Problem
from pmc_core.viz.board import Cell, Table
from pmc_core.weights.sample import WeightedSample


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
    return Table("Estimates from the final sample", columns, cells, note=note, **layout)
