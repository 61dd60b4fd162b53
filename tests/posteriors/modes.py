"""Targets with several modes."""

from itertools import permutations, product

import numpy as np
from scipy import special, stats

import pmc_core as pmc
from tests.posteriors.known import by_quadrature, independent, mixed, normal


def gaussians(shares, means, sds, bounds=None):
    means, sds = np.array(means, dtype=float), np.array(sds, dtype=float)
    distribution = pmc.Mixture(
        shares, [pmc.Gaussian(mean, sd**2) for mean, sd in zip(means, sds, strict=True)]
    )
    return mixed(
        pmc.Target(distribution.logpdf, distribution.dim, bounds=bounds),
        np.log(shares),
        means,
        sds[:, None] ** 2,
    )


def three_modes(dim=5, gap=25):
    means = [np.full(dim, -gap), np.full(dim, gap), gap * (-1.0) ** np.arange(dim)]
    return gaussians([0.2, 0.5, 0.3], means, [1, 0.7, 1.3])


def two_in_a_box(dim, seed):
    first = np.random.default_rng(seed).uniform(20, 80, dim)
    return gaussians([0.5, 0.5], [first, first + 11 * (-1.0) ** np.arange(dim)], [1, 1], [(0, 100)] * dim)


def sign_blocks(point, blocks):
    """Changing the signs of a block of coordinates changes nothing, as with a factor's loadings."""
    signs = [np.array([*each, 1])[blocks] for each in product((1, -1), repeat=max(blocks) + 1)]
    return gaussians(np.full(len(signs), 1 / len(signs)), signs * np.array(point), [0.05] * len(signs))


def log_gamma_modes(dim=10):
    """Four narrow modes in a wide box: the first two coordinates each have two."""
    skewed, plain = (
        [distribution(centre, 1 / 30) for centre in (1 / 3, 2 / 3)]
        for distribution in (stats.gumbel_l, stats.norm)
    )
    return independent(
        [(0.5, distribution) for distribution in skewed],
        [(0.5, distribution) for distribution in plain],
        *[skewed[1]] * (dim // 2 - 1),
        *[plain[1]] * (dim // 2 - 1),
        bounds=[(-5, 5)] * dim,
    )


def crossed(centres, dim, sd):
    """Coordinate j has a mode at each of centres[j], with unequal shares. The others have one."""
    margins = [
        [((k + 2) / sum(range(2, len(row) + 2)), stats.norm(centre, sd)) for k, centre in enumerate(row)]
        for row in centres
    ]
    return independent(*margins, *[stats.logistic(j % 3, sd) for j in range(dim - len(centres))])


def _clusters(centres, sds, counts):
    rng = np.random.default_rng(len(centres))
    return [rng.normal(*each) for each in zip(centres, sds, counts, strict=True)]


def mixture_means(centres, edges):
    """Equal shares and unit sds are known. The clusters may overlap."""
    y = np.concatenate(_clusters(centres, [1] * len(centres), [12] * len(centres)))

    def logpdf(x):
        terms = np.logaddexp.reduce(normal(y, x.T[..., None], 1), axis=0) - np.log(len(centres))
        return terms.sum(axis=1) + normal(x, 0, 5).sum(axis=1)

    return by_quadrature(pmc.Target(logpdf, len(centres)), *[edges] * len(centres))


def mixture_labels(centres, sds, counts, free_shares):
    """Means, sds and perhaps shares, with exchangeable priors. That of the shares is flat.

    The clusters are so far apart that only the k! true allocations count, each a product of small integrals.
    """
    clusters, k = _clusters(centres, sds, counts), len(centres)
    y = np.concatenate(clusters)

    def log_prior(mu, sigma):
        return normal(mu, 0, 10) + normal(np.log(sigma), 0, 0.5) - np.log(sigma)

    def logpdf(x):
        mu, sigma, shares = x[:, :k], x[:, k : 2 * k], x[:, 2 * k :]
        shares = np.column_stack([shares, 1 - shares.sum(axis=1)]) if free_shares else np.full_like(mu, 1 / k)
        terms = np.log(np.abs(shares.T[..., None])) + normal(y, mu.T[..., None], sigma.T[..., None])
        heights = np.logaddexp.reduce(terms, axis=0).sum(axis=1) + log_prior(mu, sigma).sum(axis=1)
        return np.where(shares[:, -1] > 0, heights, -np.inf)

    parts = [
        by_quadrature(
            pmc.Target(lambda x, own=own: normal(own, x[:, :1], x[:, 1:]).sum(axis=1) + log_prior(*x.T), 2),
            own.mean() + np.linspace(-3, 3, 300),
            np.geomspace(0.1, 6, 300),
        )
        for own in clusters
    ]
    shares, dim = stats.dirichlet(np.add(counts, 1)), 3 * k - 1 if free_shares else 2 * k
    means = np.vstack([np.transpose([part.mean for part in parts]), shares.mean()])
    variances = np.vstack([np.transpose([part.sd**2 for part in parts]), shares.var()])
    of_shares = special.gammaln(shares.alpha).sum() - special.gammaln(shares.alpha.sum())
    log_mass = sum(part.log_z for part in parts) + (of_shares if free_shares else -len(y) * np.log(k))
    orders = [list(order) for order in permutations(range(k))]
    bounds = [*[None] * k, *[(0, None)] * k, *[(0, 1)] * (dim - 2 * k)]
    return mixed(
        pmc.Target(logpdf, dim, bounds=bounds),
        np.full(len(orders), log_mass),
        *(np.array([table[:, order].ravel()[:dim] for order in orders]) for table in (means, variances)),
    )
