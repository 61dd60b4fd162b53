"""Funnels, bends, skew and walls, with answers in closed form."""

import numpy as np
from scipy import special, stats

import pmc_core as pmc
from tests.posteriors.known import Known, by_quadrature, normal


def simplex(concentration=(1, 1, 1, 1, 1)):
    """Dirichlet, with a wall that the bounds do not show."""
    a, distribution = np.array(concentration), stats.dirichlet(concentration)

    def logpdf(x):
        rest = 1 - x.sum(axis=1)
        return np.where(rest > 0, np.log(x) @ (a[:-1] - 1) + (a[-1] - 1) * np.log(np.abs(rest)), -np.inf)

    target = pmc.Target(logpdf, len(a) - 1, bounds=[(0, 1)] * (len(a) - 1))
    log_z = special.gammaln(a).sum() - special.gammaln(a.sum())
    return Known(target, distribution.mean()[:-1], np.sqrt(distribution.var())[:-1], log_z)


def corner(dim=4):
    """Exponentials on very different scales, whose mode is where all the walls meet."""
    scales = np.geomspace(0.01, 100, dim)
    target = pmc.Target(lambda x: np.where((x > 0).all(axis=1), -(x / scales).sum(axis=1), -np.inf), dim)
    return Known(target, scales, scales, np.log(scales).sum())


def ordered(dim):
    """Standard exponentials in increasing order, whose gaps are independent (Rényi 1953)."""
    gaps = 1 / np.arange(dim, 0, -1)
    target = pmc.Target(
        lambda x: np.where((np.diff(x) > 0).all(axis=1), -x.sum(axis=1), -np.inf),
        dim,
        bounds=[(0, None)] * dim,
    )
    return Known(target, np.cumsum(gaps), np.sqrt(np.cumsum(gaps**2)), np.log(gaps).sum())


def ball(dim):
    target = pmc.Target(lambda x: np.where(((x - 0.5) ** 2).sum(axis=1) < 4, 0, -np.inf), dim)
    log_z = dim / 2 * np.log(4 * np.pi) - special.gammaln(dim / 2 + 1)
    return Known(target, np.full(dim, 0.5), np.full(dim, 2 / np.sqrt(dim + 2)), log_z)


def end_points():
    """The two ends of a uniform distribution, from twelve values between 3 and 7."""
    target = pmc.Target(
        lambda x: np.where((x[:, 0] < 3) & (x[:, 1] > 7), -12 * np.log(np.abs(x[:, 1] - x[:, 0])), -np.inf), 2
    )
    beyond = np.append(0, np.geomspace(1e-3, 200, 500))
    return by_quadrature(target, 3 - beyond[::-1], 7 + beyond)


def banana(dim=6, bend=0.03):
    def logpdf(x):
        curve = normal(x[:, 0], 0, 10) + normal(x[:, 1], bend * (100 - x[:, 0] ** 2), 1)
        return curve + normal(x[:, 2:], 0, 1).sum(axis=1)

    sd = np.array([10, np.sqrt(1 + 2e4 * bend**2), *[1] * (dim - 2)])
    return Known(pmc.Target(logpdf, dim), np.zeros(dim), sd, 0)


def funnel(dim=10, depth=3.0):
    """The first coordinate is the others' log variance. Neal's has a depth of 3."""
    target = pmc.Target(
        lambda x: normal(x[:, 0], 0, depth) + normal(x[:, 1:], 0, np.exp(x[:, :1] / 2)).sum(axis=1), dim
    )
    return Known(target, np.zeros(dim), np.array([depth, *[np.exp(depth**2 / 4)] * (dim - 1)]), 0)


def latent_variance(dim, shape):
    """Normals that share an inverse-gamma variance, which is the last parameter."""
    distribution = stats.invgamma(shape)
    target = pmc.Target(
        lambda x: distribution.logpdf(x[:, -1]) + normal(x[:, :-1], 1, np.sqrt(x[:, -1:])).sum(axis=1),
        dim,
        bounds=[*[None] * (dim - 1), (0, None)],
    )
    sd = np.sqrt([*[distribution.mean()] * (dim - 1), distribution.var()])
    return Known(target, np.append(np.ones(dim - 1), distribution.mean()), sd, 0)


def skewed(dim=10):
    """Log-gamma coordinates, rotated and stretched."""
    mix = stats.ortho_group.rvs(dim, random_state=0) * np.geomspace(0.1, 10, dim)
    unmix = np.linalg.inv(mix)

    def logpdf(x):
        z = x @ unmix.T
        return (2 * z - np.exp(z)).sum(axis=1)

    return Known(
        pmc.Target(logpdf, dim),
        special.digamma(2) * mix.sum(axis=1),
        np.sqrt(special.polygamma(1, 2) * (mix**2).sum(axis=1)),
        np.linalg.slogdet(mix)[1],
    )
