"""The one-dimensional proposals that a student can pick."""

from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Gaussian, StudentT
from pmc_core.lessons.kit.settings import Choice

FAMILY = Choice(
    "Proposal",
    "Its family sets its tails.",
    {"gaussian": "Gaussian", "student": "Student, 3 df", "cauchy": "Cauchy"},
)


def proposal_1d(family: str, centre: float, scale: float) -> Distribution:
    if family == "gaussian":
        return Gaussian(centre, scale**2)
    return StudentT(centre, scale**2, 3 if family == "student" else 1)
