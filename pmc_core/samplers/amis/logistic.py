"""The logistic start of Cornuet et al. (2012), for when nothing is known but that the target is near 0."""

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed
from pmc_core.checks import as_generator, as_points, as_sample_size
from pmc_core.densities.target import TargetLike, as_target
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.sample import normalise


class Logistic:
    """Independent centred logistic coordinates."""

    def __init__(self, scales: FloatArray) -> None:
        self.scales, self.dim = scales, len(scales)

    def logpdf(self, points: ArrayLike) -> FloatArray:
        sizes = np.abs(as_points(points, self.dim) / self.scales)
        values: FloatArray = -(sizes + 2 * np.log1p(np.exp(-sizes)) + np.log(self.scales)).sum(axis=1)
        return values

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        return as_generator(rng).logistic(0, self.scales, (n, self.dim))

    def __repr__(self) -> str:
        return f"Logistic({self.scales.tolist()})"


def logistic_start(target: TargetLike, *, n_particles: int = 1000, seed: Seed = None) -> Logistic:
    """Return a starting proposal for AMIS: logistic distributions, scaled to maximise a pilot sample's ESS.

    It is centred on zero, and each trial of the scales evaluates the target anew.

    Parameters
    ----------
    target : Target or distribution
        The density to sample.
    n_particles : int
        The size of the pilot sample.
    seed : int or numpy.random.Generator, optional
        The source of random numbers.

    Returns
    -------
    distribution
        Its coordinates are independent, and it has their `scales`.

    Examples
    --------
    >>> scales = pmc.logistic_start(pmc.Gaussian([0, 0], [1, 100]), seed=1).scales
    >>> round(scales[1] / scales[0] / 10)
    1
    """
    from scipy.optimize import minimize

    target = as_target(target)
    standard = Logistic(np.ones(target.dim))
    draws = standard.sample(as_sample_size(n_particles, "n_particles", target.dim, 2), seed)
    log_proposal = standard.logpdf(draws)

    def log_weights(log_scales: FloatArray) -> FloatArray:
        return target.logpdf(draws * np.exp(np.clip(log_scales, -30, 30))) - log_proposal

    def loss(log_scales: FloatArray) -> float:
        values = log_weights(log_scales)
        return 1.0 if values.max() == -np.inf else -float(np.log(effective_size(normalise(values)[0])))

    # The ESS is flat at 1 far from the right scale, so a coarse search comes first.
    start = min((np.full(target.dim, level) for level in np.arange(-7.0, 8)), key=loss)
    simplex = start + np.vstack([np.zeros(target.dim), np.eye(target.dim)])
    options = {"initial_simplex": simplex, "xatol": 0.05, "fatol": 0.01}
    best = minimize(loss, start, method="Nelder-Mead", options=options).x
    normalise(log_weights(best))  # refuses a start that misses the support
    return Logistic(np.exp(np.clip(best, -30, 30)))
