"""Scrambled Sobol points, as a choice beside random draws."""

import numpy as np
from scipy.special import ndtri

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.settings import Choice

DRAWS = Choice(
    "Kind of draws",
    "Sobol points are spread more evenly. They are not independent, so their error comes from reruns.",
    {"random": "Random", "sobol": "Scrambled Sobol"},
)


def sobol_normals(n: int, dim: int, rng: np.random.Generator) -> FloatArray:
    """Return scrambled Sobol points mapped to standard normals. Any leading 2^k of them are balanced."""
    from scipy.stats import qmc

    uniforms = qmc.Sobol(dim, seed=int(rng.integers(2**63))).random_base2((n - 1).bit_length())[:n]
    normals: FloatArray = ndtri(uniforms + 2.0**-31)
    return normals
