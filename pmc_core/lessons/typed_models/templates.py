"""The preset formulas, with small example data sets."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmc_core.lessons.kit.settings import Preset
from pmc_core.lessons.typed_models.suggestions import Column

EXAMPLES = {
    "line": "x, y on a line",
    "doses": "dose, outcome",
    "two-groups": "y from two groups",
    "sites": "site, dose, y",
    "schools": "Eight schools (Rubin 1981)",
    "none": "None",
}
_EFFECTS, _ERRORS = (28, 8, -3, 7, -1, 1, 18, 12), (15, 10, 16, 11, 9, 11, 10, 18)

# In a template, {10 slope} is a prior's width of 10 for the example, in the units of a slope.
_WIDTH = re.compile(r"\{(\d+) (level|slope|spread)\}")
# Each example's response and predictor. A response of 0 and 1 has no scale of its own.
_ROLES = {
    "line": ("y", "x"),
    "doses": ("", "dose"),
    "two-groups": ("y", ""),
    "sites": ("y", "dose"),
    "schools": ("effect", ""),
}
# A width stays as it is while a table's scale is within these multiples of the example's.
_SAME_SCALE = (0.03, 2)
_FORMULAS = {
    "straight-line": (
        "A straight line",
        "y ~ normal(a + b*x, sigma)\na ~ normal(0, {10 level}); b ~ normal(0, {10 slope})\n"
        "sigma ~ half_cauchy({5 spread})",
        "",
        "line",
    ),
    "sites": (
        "A line for each site",
        "y ~ normal(a[site] + b*dose, s)\na[site] ~ normal(mu, tau)\n"
        "b ~ normal(0, {10 slope}); mu ~ normal(0, {10 level})\n"
        "s ~ half_normal({2 spread}); tau ~ half_normal({2 spread})",
        "",
        "sites",
    ),
    "schools": (
        "Eight schools, centred",
        "effect ~ normal(theta[school], error)\ntheta[school] ~ normal(mu, tau)\n"
        "mu ~ normal(0, {5 level}); tau ~ half_cauchy({5 spread})",
        "",
        "schools",
    ),
    "regression": (
        "The line, as a log density",
        "sum(normal(y, a + b*x, sigma))\n"
        "normal(a, 0, {10 level}) + normal(b, 0, {10 slope}) + half_cauchy(sigma, {5 spread})",
        "sigma > 0",
        "line",
    ),
    "logistic-regression": (
        "Logistic regression",
        "sum(bernoulli_logit(outcome, a + b*dose))\nnormal(a, 0, {5 level}) + normal(b, 0, {5 slope})",
        "",
        "doses",
    ),
    "two-groups": (
        "A mixture of two normals",
        "first = log(p) + normal(y, mu1, 1)\nsecond = log(1 - p) + normal(y, mu2, 1)\nsum(logaddexp(first, "
        "second))\nnormal(mu1, 0, {10 level}) + normal(mu2, 0, {10 level})",
        "0 < p < 1",
        "two-groups",
    ),
    "eight-schools": (
        "Eight schools, as a log density",
        "normal(mu, 0, 5) + half_cauchy(tau, 5)"
        + "".join(
            f"\nnormal(z{k}, 0, 1) + normal({effect}, mu + tau*z{k}, {error})"
            for k, (effect, error) in enumerate(zip(_EFFECTS, _ERRORS, strict=True), 1)
        ),
        "tau > 0",
        "none",
    ),
    "ring": ("A shape with no data", "-(sqrt(x^2 + y^2) - 3)^2 / 0.5 + x/3", "", "none"),
    "skewed-line": ("One skewed parameter", "2*ln(θ) - θ", "θ > 0", "none"),
}
PRESETS = {
    name: Preset(label, {"formula": _WIDTH.sub(r"\1", template), "bounds": bounds, "example": example})
    for name, (label, template, bounds, example) in _FORMULAS.items()
}
REGRESSION: str = PRESETS["regression"].changes["formula"]


@cache
def example_data(name: str) -> Mapping[str, NDArray[Any]]:
    """Return an example table, which is simulated except for the schools.

    They are y = 1 + 2x with sd 1.5; log odds −2 + 0.8 dose; and 0.7 N(0, 1) + 0.3 N(3, 1). The sites have
    intercepts of 0, 1 and 3, a slope of 1 and an sd of 0.7.
    """
    rng, x = np.random.default_rng(0), np.linspace(0, 5, 30).round(2)
    tables: dict[str, dict[str, NDArray[Any]]] = {
        "line": {"x": x, "y": rng.normal(1 + 2 * x, 1.5).round(2)},
        "doses": {"dose": x, "outcome": (rng.logistic(size=30) < -2 + 0.8 * x).astype(float)},
        "two-groups": {"y": rng.normal(3 * (rng.random(50) > 0.7)).round(2)},
        "sites": {
            "site": np.tile(["east", "north", "south"], 10),
            "dose": x,
            "y": rng.normal(np.tile([0, 1, 3], 10) + x, 0.7).round(2),
        },
        "schools": {
            "school": np.array([*"ABCDEFGH"]),
            "effect": np.array(_EFFECTS),
            "error": np.array(_ERRORS),
        },
    }
    return tables.get(name, {})


def _scales(table: Mapping[str, Any], example: str) -> dict[str, float] | None:
    """Return the sizes of an intercept, a slope and the noise, or None if the table does not show them."""
    response, predictor = (table.get(name) if name else np.array([-1.0, 1.0]) for name in _ROLES[example])
    if response is None or predictor is None or np.isnan(response).all() or np.isnan(predictor).all():
        return None
    with np.errstate(all="ignore"):
        spread = np.nanstd(response)
        slope = spread / np.nanstd(predictor)
        level = abs(np.nanmean(response)) + spread + slope * abs(np.nanmean(predictor))
    scales = {"level": float(level), "slope": float(slope), "spread": float(spread)}
    return scales if all(1e-100 < scale < 1e100 for scale in scales.values()) else None


def scaled_formula(preset: str, columns: Sequence[Column]) -> str:
    """Return a preset's model, with its priors widened or narrowed by powers of ten to suit these columns."""
    _, template, _, example = _FORMULAS[preset]
    table = {column.name: column.values for column in columns}
    own = _scales(table, example) if example in _ROLES else None
    built_in = _scales(example_data(example), example) if own else None

    def width(match: re.Match[str]) -> str:
        ratio, (least, most) = own[match[2]] / built_in[match[2]] if own and built_in else 1, _SAME_SCALE
        power = 0 if least < ratio <= most else math.ceil(math.log10(ratio / most))
        return f"{int(match[1]) * 10.0**power:.12g}"

    return _WIDTH.sub(width, template)
