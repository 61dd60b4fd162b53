"""The named targets."""

from collections.abc import Callable
from functools import cache

from pmc_core.problems import contingency, mixture_means, normals, shapes
from pmc_core.problems.problem import Problem

_PROBLEMS: dict[str, tuple[str, Callable[[], Problem]]] = {
    "two-modes": ("Two modes", normals.two_modes),
    "normal": ("Standard normal", normals.standard_normal),
    "mixture-1d": ("Mixture in 1-d", normals.mixture_1d),
    "mixture-2d": ("Mixture in 2-d", normals.mixture_2d),
    "banana": ("Banana", shapes.banana),
    "donut": ("Donut", shapes.donut),
    "funnel": ("Funnel", shapes.funnel),
    "heavy-tails": ("Heavy tails", shapes.heavy_tails),
    "douc-1": ("Douc 1: 5-d mixture (our matrices)", normals.douc_example_1),
    "douc-2": ("Douc 2: 3-d normal (our matrices)", normals.douc_example_2),
    "douc-3": ("Douc 3: contingency table", contingency.contingency_table),
    "mixture-means": ("Slides: means of a mixture", mixture_means.slides_problem),
}
LABELS = {name: label for name, (label, _) in _PROBLEMS.items()}


@cache
def named_problem(name: str) -> Problem:
    return _PROBLEMS[name][1]()
