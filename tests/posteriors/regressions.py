"""Everyday regressions."""

import numpy as np
from scipy import special, stats

import pmc_core as pmc
from tests.posteriors.known import Known, by_quadrature, normal


def linear(design, coefficients, noise):
    """Flat priors on the coefficients and on log σ."""
    n, k = design.shape
    y = design @ coefficients + noise * np.random.default_rng(1).standard_normal(n)
    columns, triangle = np.linalg.qr(design)
    root = np.linalg.inv(triangle)
    best = root @ (columns.T @ y)
    half, df = np.sum((y - design @ best) ** 2) / 2, n - k
    sigma = np.sqrt(half) * np.exp(special.gammaln((df - 1) / 2) - special.gammaln(df / 2))
    variance = 2 * half / (df - 2)
    log_z = (
        np.linalg.slogdet(root)[1] - df / 2 * np.log(2 * np.pi * half) + special.gammaln(df / 2) - np.log(2)
    )

    def logpdf(x):
        return normal(y, x[:, :k] @ design.T, x[:, k:]).sum(axis=1) - np.log(x[:, k])

    sd = np.sqrt([*(variance * (root**2).sum(axis=1)), variance - sigma**2])
    return Known(
        pmc.Target(logpdf, k + 1, bounds=[*[None] * k, (0, None)]), np.append(best, sigma), sd, log_z
    )


def line(x, intercept, slope, noise):
    return linear(np.column_stack([np.ones(len(x)), x]), [intercept, slope], noise)


def trend():
    """The intercept and the slope have correlation −0.99999."""
    return line(np.arange(3950.0, 4010), -60, 0.017, 1.1)


def ill_scaled(k=9):
    design = (3 + np.random.default_rng(0).standard_normal((80, k))) * np.geomspace(1e-2, 1e3, k)
    return linear(design, np.geomspace(5e4, 2, k), 300)


def _curved(log_likelihood, *axes):
    x = np.linspace(-2, 2, 24)

    def logpdf(points):
        return log_likelihood(points[:, :1] + points[:, 1:] * x).sum(axis=1) + normal(points, 0, 5).sum(
            axis=1
        )

    return by_quadrature(pmc.Target(logpdf, 2), *axes)


def logistic():
    """Nearly separated, so the slope is skewed."""
    signs = np.array([-1] * 10 + [1, -1, 1, -1] + [1] * 10)
    return _curved(
        lambda odds: -np.logaddexp(0, -signs * odds), np.linspace(-12, 12, 300), np.linspace(-3, 30, 300)
    )


def poisson():
    counts = np.random.default_rng(3).poisson(np.exp(np.linspace(-3, 1.5, 24)))
    return _curved(lambda log_mean: counts * log_mean - np.exp(log_mean), *[np.linspace(-7, 7, 400)] * 2)


def process_hyperparameters():
    """A Gaussian process's amplitude, length and noise, with its values integrated out."""
    t = np.linspace(-5, 5, 9)
    y = 2 * np.cos(0.6 * t) + 0.5 * np.random.default_rng(4).standard_normal(len(t))

    def logpdf(x):
        amplitude, length, noise = x.T[..., None, None]
        cov = amplitude**2 * np.exp(-(((t - t[:, None]) / length) ** 2) / 2) + (noise**2 + 1e-6) * np.eye(
            len(t)
        )
        fit = np.linalg.solve(cov, y[:, None])[..., 0] @ y + np.linalg.slogdet(cov)[1]
        return stats.gamma(4, scale=0.7).logpdf(x[:, 1]) - (fit + (x[:, 0] / 2) ** 2 + x[:, 2] ** 2) / 2

    axes = [np.linspace(0, 1, 51) ** 2 * top for top in (11, 14, 5)]
    return by_quadrature(pmc.Target(logpdf, 3, bounds=[(0, None)] * 3), *axes)
