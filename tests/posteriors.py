"""Awkward targets with known answers: each function gives (target, mean, sd, log Z)."""

import numpy as np
from scipy import special, stats

import pmc_core as pmc

EFFECTS, ERRORS = np.array([28, 8, -3, 7, -1, 1, 18, 12]), np.array([15, 10, 16, 11, 9, 11, 10, 18])


def normal(x, mean, sd):
    return -(((x - mean) / sd) ** 2) / 2 - np.log(sd) - np.log(2 * np.pi) / 2


def eight_schools(centred=False):
    """Only μ and τ have reference values."""

    def logpdf(x):
        mu, tau, rest = x[:, :1], x[:, 1:2], x[:, 2:]
        effects, prior = (rest, normal(rest, mu, tau)) if centred else (mu + tau * rest, normal(rest, 0, 1))
        top = normal(mu, 0, 5) + np.log(2 / (5 * np.pi * (1 + tau**2 / 25)))
        return top[:, 0] + (prior + normal(EFFECTS, effects, ERRORS)).sum(axis=1)

    return (
        pmc.Target(logpdf, 10, bounds=[None, (0, None), *[None] * 8]),
        [4.3968, 3.5977],
        [3.318, 3.220],
        -31.3113,
    )


def regression(design, coefficients, noise):
    """Flat priors on the coefficients and on log σ."""
    n, k = design.shape
    y = design @ coefficients + noise * np.random.default_rng(1).standard_normal(n)
    root = np.linalg.inv(np.linalg.qr(design)[1])
    best = root @ root.T @ design.T @ y
    half, df = np.sum((y - design @ best) ** 2) / 2, n - k
    sigma, variance = (
        np.sqrt(half) * np.exp(special.gammaln((df - 1) / 2) - special.gammaln(df / 2)),
        2 * half / (df - 2),
    )
    log_z = (
        np.linalg.slogdet(root)[1] - df / 2 * np.log(2 * np.pi * half) + special.gammaln(df / 2) - np.log(2)
    )

    def logpdf(x):
        return normal(y, x[:, :k] @ design.T, x[:, k:]).sum(axis=1) - np.log(x[:, k])

    sd = [*np.sqrt(variance * (root**2).sum(axis=1)), np.sqrt(variance - sigma**2)]
    return pmc.Target(logpdf, k + 1, bounds=[*[None] * k, (0, None)]), [*best, sigma], sd, log_z


def trend():
    """The intercept and the slope have correlation −0.99999."""
    return regression(np.column_stack([np.ones(60), np.arange(3950.0, 4010)]), [-60, 0.017], 1.1)


def ill_scaled(k=9):
    design = (3 + np.random.default_rng(0).standard_normal((80, k))) * np.geomspace(1e-2, 1e3, k)
    return regression(design, np.geomspace(5e4, 2, k), 300)


def precise():
    return regression(np.column_stack([np.ones(40), np.linspace(0, 1, 40)]), [2500, -700], 1e-3)


def modes(dim=5, gap=25):
    means = np.array([np.full(dim, -gap), np.full(dim, gap), gap * (-1.0) ** np.arange(dim)])
    shares, sds = np.array([0.2, 0.5, 0.3]), np.array([1, 0.7, 1.3])
    law = pmc.Mixture(shares, [pmc.Gaussian(mean, sd**2) for mean, sd in zip(means, sds, strict=True)])
    mean = shares @ means
    return pmc.Target(law.logpdf, dim), mean, np.sqrt(shares @ ((means - mean) ** 2 + sds[:, None] ** 2)), 0


def simplex(concentration=(1, 1, 1, 1, 1)):
    """Dirichlet, with a wall that the bounds do not show."""
    a, law = np.array(concentration), stats.dirichlet(concentration)

    def logpdf(x):
        rest = 1 - x.sum(axis=1)
        return np.where(rest > 0, np.log(x) @ (a[:-1] - 1) + (a[-1] - 1) * np.log(np.abs(rest)), -np.inf)

    log_z = special.gammaln(a).sum() - special.gammaln(a.sum())
    return (
        pmc.Target(logpdf, len(a) - 1, bounds=[(0, 1)] * (len(a) - 1)),
        law.mean()[:-1],
        np.sqrt(law.var())[:-1],
        log_z,
    )


def corner(dim=4):
    """Exponentials on very different scales, whose mode is where all the walls meet."""
    scales = np.geomspace(0.01, 100, dim)
    target = pmc.Target(lambda x: np.where((x > 0).all(axis=1), -(x / scales).sum(axis=1), -np.inf), dim)
    return target, scales, scales, np.log(scales).sum()


def banana(dim=6):
    def logpdf(x):
        return (
            normal(x[:, 0], 0, 10)
            + normal(x[:, 1], 3 - 0.03 * x[:, 0] ** 2, 1)
            + normal(x[:, 2:], 0, 1).sum(axis=1)
        )

    return pmc.Target(logpdf, dim), np.zeros(dim), [10, np.sqrt(19), *[1] * (dim - 2)], 0


def funnel(dim=10):
    """Neal's. Only the first coordinate is checked."""
    return (
        pmc.Target(
            lambda x: normal(x[:, 0], 0, 3) + normal(x[:, 1:], 0, np.exp(x[:, :1] / 2)).sum(axis=1), dim
        ),
        [0],
        [3],
        0,
    )


def skewed(dim=10):
    """Log-gamma coordinates, rotated and stretched."""
    mix = stats.ortho_group.rvs(dim, random_state=0) * np.geomspace(0.1, 10, dim)
    unmix = np.linalg.inv(mix)

    def logpdf(x):
        z = x @ unmix.T
        return (2 * z - np.exp(z)).sum(axis=1)

    return (
        pmc.Target(logpdf, dim),
        special.digamma(2) * mix.sum(axis=1),
        np.sqrt(special.polygamma(1, 2) * (mix**2).sum(axis=1)),
        np.linalg.slogdet(mix)[1],
    )


def misses(sample, mean, sd, log_z):
    """The worst error of a mean and of an sd, both in sds, and the error of log Z."""
    k = len(mean)
    return (
        np.abs((sample.mean()[:k] - mean) / sd).max(),
        np.abs(sample.std()[:k] / sd - 1).max(),
        abs(sample.log_evidence - log_z),
    )
