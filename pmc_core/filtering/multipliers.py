"""Adapting the adjustment multipliers a(x), the paper's open problem: log a is quadratic in the ancestor."""

from dataclasses import dataclass, replace

import numpy as np

from pmc_core.arrays import FloatArray, log_sum_exp, softmax

_RIDGE = 1e-3
# This share of ancestors is chosen by weight alone, which bounds 1 / a.
PLAIN_SHARE = 0.05


def quadratics(features: FloatArray) -> FloatArray:
    """Return the standardised coordinates and their products, as rows."""
    i, j = np.triu_indices(len(features))
    return features[i[:-1]] * features[j[:-1]]


@dataclass(frozen=True, eq=False)
class Multipliers:
    """`terms` are the ancestors' quadratics, and `wanted` their running mean under the target."""

    terms: FloatArray
    log_weights: FloatArray
    coefficients: FloatArray
    wanted: FloatArray | float = 0.0
    mass: float = 0.0

    def logs(self) -> FloatArray:
        """Return log a at each ancestor, scaled so that Σ ω a = 1."""
        scores = self.coefficients @ self.terms
        scores -= log_sum_exp(scores + self.log_weights)
        return np.log((1 - PLAIN_SHARE) * np.exp(np.minimum(scores, 600)) + PLAIN_SHARE)

    def updated(
        self, features: FloatArray, weights: FloatArray, step: float, newton_steps: int
    ) -> "Multipliers":
        """Take backtracking Newton steps on the convex log Σ ω exp(γᵀφ) − γᵀm, with a ridge."""
        wanted = (1 - step) * self.wanted + step * quadratics(features) @ weights
        mass = (1 - step) * self.mass + step * weights.sum()
        goal, gamma = wanted / mass, self.coefficients

        def loss(gamma: FloatArray) -> float:
            log_total = log_sum_exp(gamma @ self.terms + self.log_weights)
            return float(log_total - gamma @ goal + _RIDGE / 2 * gamma @ gamma)

        for _ in range(newton_steps):
            tilted = softmax(gamma @ self.terms + self.log_weights)
            mean, before = self.terms @ tilted, loss(gamma)
            gradient = mean - goal + _RIDGE * gamma
            covariance = (self.terms * tilted) @ self.terms.T - np.outer(mean, mean)
            move = np.linalg.solve(covariance + _RIDGE * np.eye(len(gamma)), gradient)
            gamma = next((trial for k in range(20) if loss(trial := gamma - move / 2**k) <= before), gamma)
            if gradient @ move < 1e-4:
                break
        return replace(self, coefficients=gamma, wanted=wanted, mass=float(mass))
