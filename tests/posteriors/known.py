"""A target with its true answers, and the ways to get those without sampling."""

from typing import NamedTuple

import numpy as np
from scipy import special

import pmc_core as pmc


class Known(NamedTuple):
    target: pmc.Target
    mean: np.ndarray
    sd: np.ndarray
    log_z: float

    def misses(self, sample):
        """The worst error of a mean and of an sd, both in sds, and the error of log Z."""
        return np.array(
            [
                np.abs((sample.mean() - self.mean) / self.sd).max(),
                np.abs(sample.std() / self.sd - 1).max(),
                abs(sample.log_evidence - self.log_z),
            ]
        )

    def is_right(self, sample):
        return bool((self.misses(sample) < 0.1).all())


def normal(x, mean, sd):
    return -(((x - mean) / sd) ** 2) / 2 - np.log(sd) - np.log(2 * np.pi) / 2


def grid(axes):
    """Midpoints and log volumes of the cells between each axis's edges."""
    centres = np.meshgrid(*[(edges[1:] + edges[:-1]) / 2 for edges in axes], indexing="ij")
    widths = np.meshgrid(*[np.diff(edges) for edges in axes], indexing="ij")
    return np.column_stack([each.ravel() for each in centres]), np.log(widths).sum(axis=0).ravel()


def mixed(target, log_masses, means, variances):
    """The answers for a posterior made of parts, a row each."""
    shares = special.softmax(log_masses)
    mean = shares @ means
    return Known(
        target, mean, np.sqrt(shares @ (variances + (means - mean) ** 2)), special.logsumexp(log_masses)
    )


def by_quadrature(target, *axes):
    points, log_volumes = grid(axes)
    heights = np.concatenate(
        [target.logpdf(part) for part in np.array_split(points, 1 + len(points) // 20_000)]
    )
    return mixed(target, heights + log_volumes, points, 0)


def independent(*margins, bounds=None):
    """A product of one-dimensional distributions. Each is scipy's, or a list of (share, one of scipy's)."""
    margins = [margin if isinstance(margin, list) else [(1, margin)] for margin in margins]

    def logpdf(x):
        return sum(
            np.logaddexp.reduce(
                [np.log(share) + distribution.logpdf(column) for share, distribution in margin]
            )
            for margin, column in zip(margins, x.T, strict=True)
        )

    answers = [
        mixed(
            None,
            *np.array(
                [(np.log(share), distribution.mean(), distribution.var()) for share, distribution in margin]
            ).T,
        )
        for margin in margins
    ]
    mean, sd = np.array([(each.mean, each.sd) for each in answers]).T
    return Known(pmc.Target(logpdf, len(margins), bounds=bounds), mean, sd, 0)


def in_units(known, origin, unit, bounds=None):
    """The same posterior for origin + unit · x."""
    origin, unit = np.array(origin, dtype=float), np.array(unit, dtype=float)
    target = pmc.Target(
        lambda x: known.target.unchecked_logpdf((x - origin) / unit), len(unit), bounds=bounds
    )
    return Known(target, origin + unit * known.mean, unit * known.sd, known.log_z + np.log(unit).sum())
