"""Models that are linear and Gaussian once a few parameters are fixed. Those few are integrated on a grid."""

import numpy as np

import pmc_core as pmc
from tests.posteriors.known import grid, mixed, normal

EFFECTS, ERRORS = np.array([28, 8, -3, 7, -1, 1, 18, 12]), np.array([15, 10, 16, 11, 9, 11, 10, 18])


def conditionally_gaussian(y, noise, log_prior, design, root, axes, bounds, centred):
    """y ~ N(design(θ) f, noise²) and f = root(θ) z, with z standard normal.

    The parameters are θ and f if `centred`, and θ and z otherwise. Both functions give a matrix per θ.
    """
    few = len(axes)

    def logpdf(x):
        theta, rest = x[:, :few], x[:, few:]
        roots = root(theta)
        if centred:
            f, z = rest, np.linalg.solve(roots, rest[..., None])[..., 0]
        else:
            f, z = (roots @ rest[..., None])[..., 0], rest
        heights = log_prior(theta) + normal(z, 0, 1).sum(axis=1)
        heights += normal(y, (design(theta) @ f[..., None])[..., 0], noise).sum(axis=1)
        return heights - np.linalg.slogdet(roots)[1] if centred else heights

    theta, log_volumes = grid(axes)
    roots = root(theta)
    size = roots.shape[-1]
    loads = design(theta) @ roots / np.reshape(noise, (-1, 1))
    cov = np.linalg.inv(loads.mT @ loads + np.eye(size))
    pull = loads.mT @ (y / noise)
    mean = (cov @ pull[..., None])[..., 0]
    log_masses = log_prior(theta) + log_volumes + normal(y, 0, noise).sum()
    log_masses += (np.linalg.slogdet(cov)[1] + (mean * pull).sum(axis=1)) / 2
    if centred:
        mean, cov = (roots @ mean[..., None])[..., 0], roots @ cov @ roots.mT
    target = pmc.Target(logpdf, few + size, bounds=[*bounds, *[None] * size])
    variances = np.hstack([0 * theta, np.einsum("nkk->nk", cov)])
    return mixed(target, log_masses, np.hstack([theta, mean]), variances)


def half_normal(x, sd):
    return np.log(2) + normal(x, 0, sd)


def groups(y, errors, log_prior, centred):
    """y ~ N(a, errors²), a ~ N(μ, τ²) and μ ~ N(0, 5²). The parameters are τ, μ, and a or (a − μ) / τ."""

    def logpdf(x):
        tau, mu, rest = x[:, :1], x[:, 1:2], x[:, 2:]
        effects, prior = (rest, normal(rest, mu, tau)) if centred else (mu + tau * rest, normal(rest, 0, 1))
        return (log_prior(tau) + normal(mu, 0, 5))[:, 0] + (prior + normal(y, effects, errors)).sum(axis=1)

    n = len(y)
    lead, own = np.zeros((n + 1, n + 1)), np.diag([0] + [1] * n)
    lead[:, 0] = 5
    known = conditionally_gaussian(
        y,
        errors,
        lambda theta: log_prior(theta[:, 0]),
        lambda theta: np.eye(n + 1)[1:],
        lambda theta: lead + theta[:, :, None] * own,
        [np.geomspace(1e-5, 1e4, 3000)],
        [(0, None)],
        centred,
    )
    # The helper's uncentred μ is in units of its prior's sd.
    unit = np.array([1, 1 if centred else 5, *[1] * n])
    target = pmc.Target(logpdf, n + 2, bounds=[(0, None), *[None] * (n + 1)])
    return known._replace(target=target, mean=unit * known.mean, sd=unit * known.sd)


def eight_schools(centred=False):
    return groups(EFFECTS, ERRORS, lambda tau: np.log(2 / (5 * np.pi * (1 + tau**2 / 25))), centred)


def simulated_groups(count, spread, centred):
    y = np.random.default_rng(count).normal(2, np.hypot(spread, 1), count)
    return groups(y, np.ones(count), lambda tau: half_normal(tau, 3), centred)


def unknown_scale(design, shape, noise, centred):
    """f ~ N(0, τ² shape shapeᵀ), with a log-normal τ."""
    rng = np.random.default_rng(len(shape))
    y = design @ shape @ rng.normal(0, 0.7, len(shape)) + noise * rng.standard_normal(len(design))
    return conditionally_gaussian(
        y,
        noise,
        lambda theta: (normal(np.log(theta), 0, 1) - np.log(theta))[:, 0],
        lambda theta: design,
        lambda theta: theta[:, :, None] * shape,
        [np.geomspace(1e-4, 1e3, 2000)],
        [(0, None)],
        centred,
    )


def shrunk_regression(size, centred):
    return unknown_scale(np.random.default_rng(0).standard_normal((20, size)), np.eye(size), 2.5, centred)


def random_walk(size, centred):
    return unknown_scale(np.eye(size), np.tril(np.ones((size, size))), 1.0, centred)


def gaussian_process(size, noise):
    """Latent values, uncentred, with an unknown amplitude and length."""
    t = np.linspace(-5, 5, size)
    y = 1.5 * np.sin(0.7 * t) + noise * np.random.default_rng(size).standard_normal(size)

    def root(theta):
        near = np.exp(-(((t - t[:, None]) / theta[:, 1, None, None]) ** 2) / 2)
        return theta[:, 0, None, None] * np.linalg.cholesky(near + 1e-6 * np.eye(size))

    return conditionally_gaussian(
        y,
        noise,
        lambda theta: half_normal(theta[:, 0], 2) + 7 * np.log(theta[:, 1]) - 4 * theta[:, 1],
        lambda theta: np.eye(size),
        root,
        [np.geomspace(1e-3, 14, 130), np.geomspace(0.1, 10, 100)],
        [(0, None)] * 2,
        centred=False,
    )


def _curves(y, noise, log_prior, design, size, axes, bounds):
    """Curves whose amplitudes have N(0, 3²) priors."""
    spread = 3 * np.eye(size)[None]
    return conditionally_gaussian(y, noise, log_prior, design, lambda theta: spread, axes, bounds, True)


def unknown_period(count, period, span, noise, as_frequency=False):
    """A sinusoid at uneven times, with a flat prior over `span` on the period or the frequency."""
    rng = np.random.default_rng(count)
    t = np.sort(rng.uniform(0, 60, count))
    y = 1.2 * np.sin(2 * np.pi * t / period + 1) + noise * rng.standard_normal(count)

    def design(theta):
        phase = 2 * np.pi * t * (theta if as_frequency else 1 / theta)
        return np.stack([np.sin(phase), np.cos(phase)], axis=2)

    return _curves(y, noise, lambda theta: 0 * theta[:, 0], design, 2, [np.linspace(*span, 30_000)], [span])


def nightly(count, period, nights):
    """One observation a night at most, so that every period has an alias. The prior is flat in log P."""
    rng = np.random.default_rng(count)
    t = np.sort(rng.choice(nights, count, replace=False)) + 0.03 * rng.standard_normal(count)
    y = 2 * np.sin(2 * np.pi * t / period) + rng.standard_normal(count)

    def design(theta):
        return np.stack([np.sin(2 * np.pi * t / theta), np.cos(2 * np.pi * t / theta)], axis=2)

    edges = 1 / np.linspace(1 / 1.1, 0.01, 60_000)
    return _curves(y, 1.0, lambda theta: -np.log(theta[:, 0]), design, 2, [edges], [(1.1, 100)])


def exponentials(rates, amplitudes, noise, ordered=False):
    """A sum of two decays, with log-normal rates. Their order, if it is imposed, is an undeclared wall."""
    t = np.linspace(0, 8, 25)
    y = np.exp(-np.outer(t, rates)) @ amplitudes + noise * np.random.default_rng(2).standard_normal(len(t))

    def log_prior(theta):
        heights = (normal(np.log(theta), 0, 0.8) - np.log(theta)).sum(axis=1)
        return np.where(theta[:, 0] < theta[:, 1], heights, -np.inf) if ordered else heights

    axes = [np.geomspace(0.01, 150, 400), np.geomspace(0.0101, 150, 411)]
    return _curves(
        y, noise, log_prior, lambda theta: np.exp(-t[:, None] * theta[:, None]), 2, axes, [(0, None)] * 2
    )
