"""The corner plot and summary table of a weighted sample whose true distribution is unknown."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from pmc_core.arrays import evenly, midpoints
from pmc_core.densities.target import Target
from pmc_core.problems.problem import binned_density
from pmc_core.viz.board import Cell, Panel, Rounded, Table
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.contours import cell_centres, mass_contours
from pmc_core.viz.palette import INK
from pmc_core.weights.sample import WeightedSample

MAX_SHOWN, _BINS = 4, 40


def summary_table(
    sample: WeightedSample, has_evidence: bool = True, prior_driven: Collection[str] = (), **layout: Any
) -> Table:
    """Return a table of moments and quantiles, each rounded to its Monte Carlo error.

    The parameters named in `prior_driven` get a note that their prior sets them.
    """
    levels = np.array([0.025, 0.5, 0.975])
    level_errors = np.sqrt(levels * (1 - levels) / sample.ess)
    below, quantiles, above = np.split(
        sample.quantile(np.clip([levels - level_errors, levels, levels + level_errors], 0, 1).ravel()), 3
    )
    mean_error, std_error = sample.mean_error(), sample.std_error()
    values = np.array([sample.mean(), mean_error, sample.std(), std_error, *quantiles])
    errors = np.array(
        [mean_error, mean_error, std_error, std_error, *np.maximum((above - below) / 2, mean_error)]
    )
    cells: list[list[Cell]] = [
        [name, *map(Rounded, *pair)] for name, *pair in zip(sample.names, values.T, errors.T, strict=True)
    ]
    note, error = f"ESS {sample.ess:,.0f}, k̂ {sample.pareto_k:z.2f}", sample.log_evidence_error
    if has_evidence:
        note = (
            f"log evidence {Rounded(sample.log_evidence, error).text} ± {Rounded(error, error).text}, {note}"
        )
    columns = ["parameter", "mean", "error of mean", "sd", "error of sd", "2.5%", "median", "97.5%"]
    if prior_driven:
        columns.append("note")
        cells = [[*row, "set by its prior" if row[0] in prior_driven else ""] for row in cells]
    return Table("summary", "Summary", columns, cells, note=note, **layout)


def _corner_charts(
    sample: WeightedSample, numbers: Sequence[int], colour: str, target: Target | None
) -> list[Chart]:
    """Return marginals on the diagonal and pairs below it, with `target` overlaid in 1 or 2 dimensions.

    `numbers` are the coordinates' places in the whole sample, from 1, and name the charts.
    """
    low, high = sample.quantile([0.001, 0.999])
    margins = np.where(high - low > 1e-12 * np.abs(high), 0.1 * (high - low), 0.5 + 1e-6 * np.abs(high))
    box, charts = np.column_stack([low - margins, high + margins]), []
    edges, names, width = [evenly(span, _BINS + 1) for span in box], sample.names, 12 // max(3, len(box))
    for i in range(len(box)):
        for j in range(i):
            x, y = Axis(names[j], box[j]), Axis(names[i], box[i])
            charts.append(
                Chart(
                    f"pair-{numbers[j]}-{numbers[i]}",
                    f"{names[i]} against {names[j]}",
                    x,
                    y,
                    width=width,
                    starts_row=not j,
                )
            )
            masses = np.histogram2d(
                sample.points[:, i], sample.points[:, j], [edges[i], edges[j]], weights=sample.weights
            )[0]
            charts[-1].image(box[[j, i]], masses[None], colour)
        charts.append(
            Chart(
                f"marginal-{numbers[i]}",
                names[i],
                Axis(names[i], box[i]),
                Axis(""),
                width=width,
                starts_row=not i,
            )
        )
        charts[-1].histogram(
            edges[i], binned_density(sample.points[:, i], sample.weights, edges[i]), colour, opacity=0.6
        )
    if target is not None and target.dim <= 2:
        axes = [midpoints(evenly(span, 81)) for span in box]
        logs = target.unchecked_logpdf(cell_centres(box, 80))
        density = np.exp(
            np.minimum(np.nan_to_num(logs, nan=-np.inf, neginf=-np.inf) - sample.log_evidence, 300)
        )
        if target.dim == 1:
            charts[0].line(axes[0], density, INK, "your density, normalised", width=1.5)
        elif density.any():
            charts[1].path(
                mass_contours(axes[0], axes[1], density.reshape(80, 80)), INK, "your density", width=1
            )
    return charts


def sample_screens(
    sample: WeightedSample,
    colour: str,
    target: Target | None = None,
    has_evidence: bool = True,
    prior_driven: Collection[str] = (),
) -> list[list[Panel]]:
    """Return the corner plot and the summary, which goes in the plot's empty corner if it is short."""
    names = sample.names
    # A group's effects have a chart of their own, so the other parameters go first.
    shown = sorted(sorted(range(len(names)), key=lambda j: "[" in names[j])[:MAX_SHOWN])
    part = WeightedSample(sample.points[:, shown], sample.log_weights, names=[names[j] for j in shown])
    first, *others = _corner_charts(part, [j + 1 for j in shown], colour, target)
    if len(names) > MAX_SHOWN:
        first.note = f"{MAX_SHOWN} of {len(names)} parameters"
    if len(names) > 3:
        return [[summary_table(sample, has_evidence, prior_driven)], [first, *others]]
    return [[first, summary_table(sample, has_evidence, prior_driven, width=8), *others]]
