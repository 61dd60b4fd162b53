"""Exact distributions and variances of one-dimensional jump processes, on a grid."""

import numpy as np

from pmc_core.arrays import FloatArray, log_sum_exp, midpoints
from pmc_core.densities.distribution import Distribution
from pmc_core.jump.regeneration import marking_probabilities
from pmc_core.jump.schemes import Scheme

_TIME_STEPS = 1500


class Discretised:
    """A target and proposal on equal cells that cover the target, plus one cell for the proposal's tails."""

    def __init__(self, target: Distribution, proposal: Distribution, edges: FloatArray) -> None:
        xs, width = midpoints(edges), edges[1] - edges[0]
        self.edges, self.xs = edges, np.append(xs, 0)
        self.target = np.append(np.exp(target.logpdf(xs)) * width, 0)
        inside = np.maximum(np.exp(proposal.logpdf(xs)) * width, 1e-120)
        self.proposal = np.append(inside, max(1e-120, 1 - inside.sum()))
        self.weights = self.target / self.proposal
        self.mean = float(self.target @ self.xs)
        self.variance = float(self.target @ (self.xs - self.mean) ** 2)

    def distributions(self, scheme: Scheme, kappa: float, times: FloatArray) -> FloatArray:
        """Return each cell's probability at each time, by solving the renewal equation."""
        tick = 1.0 if scheme.discrete else float(times.max()) / _TIME_STEPS
        ticks = np.floor(times / tick + 1e-9).astype(int)
        # Differences of E min(ξ, t) put sojourns on the ticks and keep their means.
        held = scheme.time_held(kappa * self.weights, tick * np.arange(ticks.max() + 2)[:, None])
        lasting = np.diff(held, axis=0) / tick
        survival = lasting @ self.proposal
        begun = np.zeros(len(survival))
        for n in range(len(begun)):
            begun[n] = (1 - begun[:n] @ survival[n:0:-1]) / survival[0]
        lags = ticks[:, None] - np.arange(len(begun))
        distributions: FloatArray = np.where(lags >= 0, begun[lags], 0) @ lasting * self.proposal
        return distributions

    def independence_kernel(self) -> FloatArray:
        weights = np.maximum(self.weights, 1e-150)
        return _with_rejections(self.proposal * np.minimum(1, weights / weights[:, None]))

    def walk_kernel(self, scale: float) -> FloatArray:
        kernel = np.exp(-(((self.xs - self.xs[:, None]) / scale) ** 2) / 2)
        steps = kernel * np.diff(self.edges)[0] / (np.sqrt(2 * np.pi) * scale)
        masses = np.maximum(self.target, 1e-150)
        return _with_rejections(steps * np.minimum(1, masses / masses[:, None]))

    def metropolis_distributions(self, times: FloatArray) -> FloatArray:
        kernel, distributions = self.independence_kernel(), [self.proposal]
        for _ in range(int(times.max())):
            distributions.append(distributions[-1] @ kernel)
        values: FloatArray = np.array(distributions)[times.astype(int)]
        return values

    def total_variation(self, distributions: FloatArray) -> FloatArray:
        distances: FloatArray = np.abs(distributions - self.target).sum(axis=-1) / 2
        return distances

    def sojourn_variance(self, scheme: Scheme, kappa: float) -> float:
        """Return the asymptotic variance of Σ ξ x / Σ ξ, per proposal."""
        squares = scheme.second_moment(kappa * self.weights) * (self.xs - self.mean) ** 2
        return float(self.proposal @ squares) / kappa**2

    def chain_variance(self, kernel: FloatArray) -> float:
        """Return the asymptotic variance of a chain's average, from the Poisson equation."""
        errors = self.xs - self.mean
        solution = np.linalg.solve(np.eye(len(errors)) - kernel + self.target, errors)
        return float(2 * self.target @ (errors * solution)) - self.variance

    def mean_regeneration_time(self, scheme: Scheme, kappa: float, weight_bound: float) -> float:
        means = kappa * self.weights
        marks = marking_probabilities(scheme, means, kappa * weight_bound)
        marked_per_draw = self.proposal @ (scheme.keep_probability(means) * marks)
        return float(self.proposal @ (means * (1 - marks)) / marked_per_draw)


def all_proposals_variance(target: Distribution, mean: float, scale: float, limit: float) -> float:
    """Return ∬ π(y) π(z)² (z − μ)² / q(z | y) within ±`limit`, or inf if the integrand does not decay."""

    def log_terms(xs: FloatArray) -> FloatArray:
        logs, steps = target.logpdf(xs), (xs - xs[:, None]) / scale
        return logs[:, None] + 2 * logs + np.log((xs - mean) ** 2 + 1e-300) + steps**2 / 2

    xs = np.linspace(-limit, limit, 481)
    far = log_terms(1000 * xs)
    if max(far[[0, -1]].max(), far[:, [0, -1]].max()) > 0:
        return np.inf
    total = np.exp(log_sum_exp(log_terms(xs).ravel()))
    return float(total * np.sqrt(2 * np.pi) * scale * (xs[1] - xs[0]) ** 2)


def _with_rejections(moves: FloatArray) -> FloatArray:
    values: FloatArray = moves + np.diag(1 - moves.sum(axis=1))
    return values
