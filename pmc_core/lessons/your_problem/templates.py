"""Worked formulas to start from, with small data sets of our own."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmc_core.lessons.kit.settings import Preset

EXAMPLES = {
    "line": "x, y on a line",
    "doses": "dose, outcome",
    "two-groups": "y from two groups",
    "sites": "site, dose, y",
    "schools": "Eight schools (Rubin 1981)",
    "none": "None",
}
_EFFECTS, _ERRORS = (28, 8, -3, 7, -1, 1, 18, 12), (15, 10, 16, 11, 9, 11, 10, 18)

REGRESSION = "sum(normal(y, a + b*x, sigma))\nnormal(a, 0, 10) + normal(b, 0, 10) + half_cauchy(sigma, 5)"
_FORMULAS = {
    "straight-line": (
        "A straight line",
        "y ~ normal(a + b*x, sigma)\na ~ normal(0, 10); b ~ normal(0, 10)\nsigma ~ half_cauchy(5)",
        "",
        "line",
    ),
    "sites": (
        "A line for each site",
        "y ~ normal(a[site] + b*dose, s)\na[site] ~ normal(mu, tau)\nb ~ normal(0, 10); mu ~ normal(0, 10)\n"
        "s ~ half_normal(2); tau ~ half_normal(2)",
        "",
        "sites",
    ),
    "schools": (
        "Eight schools, centred",
        "effect ~ normal(theta[school], error)\ntheta[school] ~ normal(mu, tau)\n"
        "mu ~ normal(0, 5); tau ~ half_cauchy(5)",
        "",
        "schools",
    ),
    "regression": ("The line, as a log density", REGRESSION, "sigma > 0", "line"),
    "logistic-regression": (
        "Logistic regression",
        "sum(bernoulli_logit(outcome, a + b*dose))\nnormal(a, 0, 5) + normal(b, 0, 5)",
        "",
        "doses",
    ),
    "two-groups": (
        "A mixture of two normals",
        "first = log(p) + normal(y, mu1, 1)\nsecond = log(1 - p) + normal(y, mu2, 1)\nsum(logaddexp(first, "
        "second))\nnormal(mu1, 0, 10) + normal(mu2, 0, 10)",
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
    name: Preset(label, {"formula": formula, "bounds": bounds, "example": example})
    for name, (label, formula, bounds, example) in _FORMULAS.items()
}


@cache
def example_data(name: str) -> Mapping[str, NDArray[Any]]:
    """Simulated: y = 1 + 2x with sd 1.5; log odds −2 + 0.8 dose; and 0.7 N(0, 1) + 0.3 N(3, 1).

    The sites have intercepts of 0, 1 and 3, a slope of 1 and an sd of 0.7.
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
