"""The posterior predictions of a fitted model for its own data."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.formula.distribution_properties import DRAWS, LOCATION_SCALE, central_value
from pmc_core.formula.functions import ARGUMENTS
from pmc_core.formula.inputs import Input
from pmc_core.formula.program import Program
from pmc_core.formula.statements import Likelihood
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample

_MAX_DRAWS, _MIN_DRAWS, _MAX_CELLS = 2000, 60, 3_000_000
# Arguments that set the spread of the data around the fitted curve, and do not move the curve.
_SPREADS = {"sd", "log_sd", "df", "size", "trials"}


@dataclass(frozen=True, eq=False)
class Predictions:
    """The posterior predictions of one likelihood.

    `fitted` and `replicated` are by posterior draw and row, and a binomial's are fractions of its trials.
    `inputs` are what the fitted values depend on, and `rows` are row numbers in the table, from 1.
    """

    label: str
    observed: FloatArray
    fitted: FloatArray
    replicated: FloatArray
    inputs: list[Input]
    rows: FloatArray


def _predictions(
    program: Program, likelihood: Likelihood, points: FloatArray, rng: np.random.Generator
) -> Predictions:
    distribution, observed = likelihood.distribution, np.asarray(likelihood.values)
    shape, roles = (len(points), len(observed)), ARGUMENTS[distribution][1:]
    arguments = [np.broadcast_to(each, shape) for each in program.evaluate(points, likelihood.arguments)]
    spreads = _SPREADS | ({"scale"} if distribution in LOCATION_SCALE else set())
    moving = [each for role, each in zip(roles, likelihood.arguments, strict=True) if role not in spreads]
    read = program.rows.source.by_label
    inputs = [
        read[label].on_rows(likelihood.rows) for label in read if any(label in each.inputs for each in moving)
    ]
    is_share = distribution == "binomial" and likelihood.arguments[0].fixed is not None
    unit = np.maximum(arguments[0][0], 1) if is_share else 1
    with np.errstate(all="ignore"):
        fitted, replicated = (
            np.clip(each / unit, -1e30, 1e30)
            for each in (central_value(distribution, *arguments), DRAWS[distribution](rng, *arguments))
        )
    label = f"{likelihood.label} ÷ trials" if is_share else likelihood.label
    return Predictions(label, observed / unit, fitted, replicated, inputs, likelihood.rows + 1.0)


def predictions(program: Program, sample: WeightedSample, rng: np.random.Generator) -> list[Predictions]:
    """Return predictions for each of the first three likelihoods that is a single named distribution."""
    count = int(np.clip(_MAX_CELLS // len(program.rows), _MIN_DRAWS, _MAX_DRAWS))
    points = sample.points[draw_indices(sample.weights, count, "systematic", rng)]
    return [_predictions(program, each, points, rng) for each in program.likelihoods[:3] if each.distribution]
