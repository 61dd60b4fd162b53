"""Two skewed modes of unequal mass and width, with exact answers."""

import numpy as np
from scipy import stats

import pmc_core as pmc

LOG_Z, SHARES = 3.0, np.array([0.25, 0.75])
PARTS = [stats.gumbel_r([-4, -2], 0.9), stats.gumbel_l([4, 3], 0.4)]
START = pmc.StudentT([0, 0], 36, 5)


def _logpdf(points):
    logs = [
        np.log(share) + part.logpdf(np.clip(points, -200, 200)).sum(axis=1)
        for share, part in zip(SHARES, PARTS, strict=True)
    ]
    return LOG_Z + np.logaddexp(*logs)


TARGET = pmc.Target(_logpdf, 2)


def worst_miss(sample):
    """In standard errors."""
    right = sample.estimate(lambda x: x[:, 0] > 1)
    return max(
        *abs(sample.mean() - SHARES @ [part.mean() for part in PARTS]) / sample.mean_error(),
        abs(right - SHARES @ [part.sf(1)[0] for part in PARTS]) / right.standard_error,
        abs(sample.log_evidence - LOG_Z) / sample.log_evidence_error,
    )
