"""Charts of each parameter's prior and posterior."""

import numpy as np

from pmc_core.arrays import evenly
from pmc_core.formula.distribution_properties import log_mass_between, support
from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.program import Program
from pmc_core.formula.statements import Prior
from pmc_core.problems.problem import binned_density
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import INK
from pmc_core.weights.sample import WeightedSample

from .data_charts import add_intervals, level_axis

_MAX_SHOWN = 8


def group_charts(program: Program, sample: WeightedSample, colour: str) -> list[Chart]:
    charts: list[Chart] = []
    ends = sample.quantile([0.05, 0.5, 0.95])
    for name, parameter in program.parameters.items():
        if group := parameter.group:
            y, own = level_axis("", group.levels), ends[:, parameter.coordinates]
            rows = 1 + (len(group.levels) > 9) + (len(group.levels) > 22)
            chart = Chart(
                f"groups-{len(charts) + 1}",
                name + group.label,
                Axis(name),
                y,
                width=6,
                rows=rows,
                note="medians and 90% intervals",
            )
            add_intervals(chart, own, colour, width=4)
            chart.points(own[1], -np.arange(own.shape[1]), colour, size=10)
            charts.append(chart)
    return charts


def _prior_chart(name: str, prior: Prior, program: Program, sample: WeightedSample, colour: str) -> Chart:
    (j,) = prior.parameter.coordinates
    low, high = np.quantile(
        sample.points[:, j], [0.002, 0.998], weights=sample.weights, method="inverted_cdf"
    )
    margin = 0.4 * (high - low) or 0.5 + 1e-6 * abs(high)
    limits = np.clip(program.bounds[j], *support(prior.distribution))
    edges = evenly(np.clip([low - margin, high + margin], *limits), 49)
    arguments = [np.asarray(each.fixed) for each in prior.arguments]
    heights = binned_density(sample.points[:, j], sample.weights, edges)
    xs = evenly(edges[[0, -1]], 120)[1:-1]
    x, y = Axis(name, edges[[0, -1]]), Axis("", (0, 1.15 * heights.max()))
    chart = Chart(f"prior-{j + 1}", f"{name}: prior and posterior", x, y, width=3)
    chart.histogram(edges, heights, colour, "posterior", opacity=0.6)
    with np.errstate(all="ignore"):
        logs = DISTRIBUTIONS[prior.distribution](xs, *arguments) - log_mass_between(
            prior.distribution, limits[:1], limits[1:], *arguments
        )
    chart.line(xs, np.exp(np.minimum(logs, 80)), INK, "prior", dash="dash")
    return chart


def prior_charts(program: Program, sample: WeightedSample, colour: str) -> list[Chart]:
    """Return a chart for each parameter whose prior is a fixed distribution."""
    fixed = [
        (name, prior)
        for name in program.parameters
        if (prior := program.priors.get(name)) and not prior.parameter.group
        if all(each.fixed is not None for each in prior.arguments)
    ]
    return [_prior_chart(name, prior, program, sample, colour) for name, prior in fixed[:_MAX_SHOWN]]
