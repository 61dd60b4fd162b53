"""What PMC does as N → ∞: each criterion over the simplex, its recursion, and its optimum.

Expectations under π ⊗ π are averages over exact pairs (x, x′), which the caller supplies.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from pmc_core.arrays import FloatArray, blocks, log_sum_exp, safe_log
from pmc_core.densities.kernels import Independent, Kernel
from pmc_core.errors import PmcError

# Keeps logs and ratios finite on the simplex's edges, where one kernel may not reach a pair at all.
_FLOOR = 1e-100


class Criterion(ABC):
    """A convex function of α, from log q_d(x, x′) of shape (D, M) and the normalised log π(x′)."""

    def __init__(self, log_kernels: FloatArray, log_target: FloatArray) -> None:
        peaks = log_kernels.max(axis=0)
        if not np.isfinite(peaks).all():
            raise PmcError("Together, the kernels cannot reach all of the target. Add a wider kernel.")
        self.kernels = np.maximum(np.exp(log_kernels - peaks), _FLOOR)
        self.log_ratios = log_target - peaks

    @abstractmethod
    def _value(self, mixtures: FloatArray) -> FloatArray:
        """Return the criterion for each row of scaled mixture densities."""

    @abstractmethod
    def negative_gradient(self, alpha: FloatArray) -> FloatArray:
        """Return minus the gradient, at one α or at each row."""

    def __call__(self, alphas: FloatArray) -> FloatArray:
        """Return the criterion at each row of `alphas`."""
        rows = blocks(len(alphas), (1 << 17) // self.kernels.shape[1])
        return np.concatenate([self._value(alphas[block] @ self.kernels) for block in rows])

    def step(self, alpha: FloatArray) -> FloatArray:
        """Return F(α): the update with infinitely many particles (Douc et al. 2007, section 4.2)."""
        scores = alpha * self.negative_gradient(alpha)
        shares: FloatArray = scores / scores.sum(axis=-1, keepdims=True)
        return shares

    def path(self, alpha: FloatArray, n_iterations: int) -> FloatArray:
        """Return α, F(α), F(F(α)) …, shape (n_iterations + 1, D)."""
        rows = [alpha]
        for _ in range(n_iterations):
            rows.append(self.step(rows[-1]))
        return np.array(rows)

    @cached_property
    def optimum(self) -> FloatArray:
        """The minimiser. F reaches an edge only slowly, so a constrained solver finishes the job."""
        from scipy.optimize import minimize

        size = len(self.kernels)
        start = self.path(np.full(size, 1 / size), 30)[-1]
        unit = float(start @ self.negative_gradient(start))
        solution = minimize(
            lambda alpha: self(alpha[None])[0] / unit,
            start,
            jac=lambda alpha: -self.negative_gradient(alpha) / unit,
            bounds=[(1e-12, 1)] * size,
            constraints={"type": "eq", "fun": lambda alpha: alpha.sum() - 1},
            method="SLSQP",
            options={"ftol": 1e-11, "maxiter": 60},
        )
        candidates = np.array([solution.x / solution.x.sum(), start])
        best: FloatArray = candidates[np.argmin(self(candidates))]
        return best


class Divergence(Criterion):
    """KL(α) = E[log π(X′) − log Σ α_d q_d(X, X′)].

    With `tilt` = |h − π(h)| it is the h-divergence: the same, with g♯ ∝ tilt · π in place of π(X′).
    """

    def __init__(
        self, log_kernels: FloatArray, log_target: FloatArray, tilt: FloatArray | None = None
    ) -> None:
        super().__init__(log_kernels, log_target)
        tilt = np.ones(len(log_target)) if tilt is None else tilt / tilt.mean()
        self.masses = tilt / len(tilt)
        self.offset = float(self.masses @ (self.log_ratios + np.log(np.maximum(tilt, _FLOOR))))

    def _value(self, mixtures: FloatArray) -> FloatArray:
        return self.offset - np.log(mixtures) @ self.masses

    def negative_gradient(self, alpha: FloatArray) -> FloatArray:
        values: FloatArray = (self.masses / (alpha @ self.kernels)) @ self.kernels.T
        return values


class Variance(Criterion):
    """σ²_h(α) = E[(h(X′) − π(h))² π(X′) / Σ α_d q_d(X, X′)], given `errors` = h − π(h)."""

    def __init__(self, log_kernels: FloatArray, log_target: FloatArray, errors: FloatArray) -> None:
        super().__init__(log_kernels, log_target)
        self.masses = errors**2 * np.exp(np.minimum(self.log_ratios, 200)) / len(errors)

    def _value(self, mixtures: FloatArray) -> FloatArray:
        values: FloatArray = (1 / mixtures) @ self.masses
        return values

    def negative_gradient(self, alpha: FloatArray) -> FloatArray:
        values: FloatArray = (self.masses / (alpha @ self.kernels) ** 2) @ self.kernels.T
        return values


def is_settled(criterion: Criterion, alphas: FloatArray) -> bool:
    """Return False where one pair dominates a variance, as it does when the true value is infinite."""
    if not isinstance(criterion, Variance):
        return True
    terms = criterion.masses / (alphas @ criterion.kernels)
    return bool((terms.max(axis=1) < 0.1 * terms.sum(axis=1)).all())


def d_kernel_path(criterion: Criterion, alpha: FloatArray, n_iterations: int) -> FloatArray:
    """Return the D-kernel's limit. Each kernel's weights average to 1, so α stays where it started.

    Squared weights do not, so the variance update multiplies α_d by kernel d's own variance each time,
    and drifts to the worst kernel.
    """
    if not isinstance(criterion, Variance):
        return np.tile(alpha, (n_iterations + 1, 1))
    logs = safe_log(alpha) + np.outer(np.arange(n_iterations + 1), np.log(criterion(np.eye(len(alpha)))))
    return np.exp(logs - log_sum_exp(logs, axis=1)[:, None])


def log_smoothed_target(
    kernel: Kernel, log_target: Callable[[FloatArray], FloatArray], origins: FloatArray, points: FloatArray
) -> FloatArray:
    """Return log ∫ π(x) q(x, x′) dx at each point x′, given exact draws `origins` of π.

    Half of the nodes come from π and half from the walk run backwards, with mixture weights,
    so the sum is accurate for walks much wider or much narrower than π.
    """
    if isinstance(kernel, Independent):
        return kernel.distribution.logpdf(points)
    rng = np.random.default_rng(0)
    size, dim = origins.shape
    log_origins = log_target(origins)
    values = np.empty(len(points))
    for block in blocks(len(points), 64):
        ends = points[block, None, :]
        log_forward = kernel.step.logpdf((ends - origins).reshape(-1, dim)).reshape(-1, size)
        steps = kernel.step.sample(len(ends) * size, rng)
        log_starts = log_target((ends - steps.reshape(-1, size, dim)).reshape(-1, dim)).reshape(-1, size)
        log_pi = np.hstack([np.broadcast_to(log_origins, log_starts.shape), log_starts])
        log_q = np.hstack([log_forward, kernel.step.logpdf(steps).reshape(-1, size)])
        values[block] = log_sum_exp(log_pi + log_q - log_sum_exp(np.stack([log_pi, log_q])), axis=1)
    return values - float(np.log(size))
