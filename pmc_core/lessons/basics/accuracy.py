"""How the lessons on chains measure a run against the truth."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.diagnostics.run import RunWarning
from pmc_core.lessons.kit.checks import check_failures

# An estimate of a mean counts as accurate within this many of the target's sds.
NEAR = 0.25


def check_means(errors_in_sds: FloatArray) -> list[RunWarning]:
    """Return a warning unless nine estimates in ten are near the truth."""
    return check_failures(
        np.abs(errors_in_sds) > NEAR, f"estimates of a mean are off by more than {NEAR} of the target's sd"
    )


def means_grounds(errors_in_sds: FloatArray) -> str:
    """Return the reason to trust estimates in which `check_means` found no fault."""
    near = int((np.abs(errors_in_sds) <= NEAR).sum())
    return f"{near:,} of the {errors_in_sds.size:,} estimates are within {NEAR} sd of the true mean."


def kolmogorov_distances(levels: FloatArray) -> FloatArray:
    """Return each column's Kolmogorov distance, given the target's distribution function at its draws."""
    ranks = (np.arange(len(levels))[:, None] + 0.5) / len(levels)
    distances: FloatArray = np.abs(np.sort(levels, axis=0) - ranks).max(axis=0) + 0.5 / len(levels)
    return distances
