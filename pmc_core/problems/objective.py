"""The objective that PMC's updates of α minimise, computed by quadrature as the limit N → ∞."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from pmc_core.arrays import FloatArray, Integrand, blocks, read_only
from pmc_core.densities.kernels import log_densities
from pmc_core.errors import PmcError
from pmc_core.problems.kernel_specs import KernelSpec
from pmc_core.problems.problem import Problem
from pmc_core.samplers.pmc.theory import (
    Criterion,
    Divergence,
    Variance,
    d_kernel_path,
    is_settled,
    log_smoothed_target,
)

INTEGRANDS = {"mean": "Mean", "second-moment": "Second moment", "tail": "Tail probability"}
TAIL_SDS = 1.5

# The numbers of exact pairs used for quoted values, for a drawn surface, and for the costlier marginal
# criterion.
PATH_PAIRS, SURFACE_PAIRS, MARGINAL_PAIRS = 1 << 15, 1 << 13, 1 << 11
MARGINAL_NODES = 256
SURFACE_SIDE = 31
PREVIEW_PAIRS = 1 << 11


def integrand(name: str, problem: Problem) -> Integrand:
    """Return a function of the first coordinate. The tail starts TAIL_SDS sds above the mean."""
    if name == "tail":
        return lambda points: (points[:, 0] > problem.mean[0] + TAIL_SDS * problem.std[0]).astype(float)
    return lambda points: points[:, 0] ** (1 if name == "mean" else 2)


def exact_expectation(name: str, problem: Problem) -> float:
    mean, std = float(problem.mean[0]), float(problem.std[0])
    if name == "tail":
        return float(np.asarray(integrand(name, problem)(problem.draws)).mean())
    return mean if name == "mean" else mean**2 + std**2


@dataclass(frozen=True, eq=False)
class Surface:
    """The criterion on a grid over one face of the simplex, where only the kernels in `face` are used.

    For three kernels, `alphas` is a (v, u) grid with α = ((1 − u)(1 − v), u(1 − v), v). For two it is a line.
    """

    face: tuple[int, ...]
    u: FloatArray
    v: FloatArray
    alphas: FloatArray
    values: FloatArray
    criterion: Criterion


@dataclass(frozen=True)
class Objective:
    """A criterion as a function of α, for one problem and its kernels. `cached_objective` makes one."""

    problem: Problem
    specs: tuple[KernelSpec, ...]
    kind: str
    h: str
    marginal: bool

    @property
    def label(self) -> str:
        name = {"kl": "KL", "variance": "variance", "h-divergence": "h-divergence"}[self.kind]
        return ("marginal " if self.marginal else "") + name

    @cached_property
    def _log_kernels(self) -> FloatArray:
        problem = self.problem
        kernels = [spec.build(problem.dim, problem.shapes) for spec in self.specs]
        origins, points = problem.pairs
        if not self.marginal:
            return log_densities(kernels, points[:PATH_PAIRS], points[:PATH_PAIRS] - origins[:PATH_PAIRS])
        nodes, points = origins[:MARGINAL_NODES], points[:MARGINAL_PAIRS]
        return np.stack([log_smoothed_target(kernel, problem.logpdf, nodes, points) for kernel in kernels])

    def _criterion(self, log_kernels: FloatArray) -> Criterion:
        points = self.problem.draws[: log_kernels.shape[1]]
        log_target = self.problem.logpdf(points)
        if self.kind == "kl":
            return Divergence(log_kernels, log_target)
        values = np.asarray(integrand(self.h, self.problem)(points))
        if not np.ptp(values):
            raise PmcError("h is constant where the target has its mass, so there is no variance to reduce.")
        errors = values - exact_expectation(self.h, self.problem)
        if self.kind == "variance":
            return Variance(log_kernels, log_target, errors)
        return Divergence(log_kernels, log_target, np.abs(errors))

    @cached_property
    def criterion(self) -> Criterion:
        return self._criterion(self._log_kernels)

    @cached_property
    def _second_moment(self) -> Criterion:
        log_target = self.problem.logpdf(self.problem.draws[: self._log_kernels.shape[1]])
        return Variance(self._log_kernels, log_target, np.ones(len(log_target)))

    def value(self, alpha: FloatArray) -> float:
        return float(self.criterion(alpha[None])[0])

    def caveat(self, alphas: FloatArray) -> str:
        """Return a warning to follow values quoted at these α, or "" if the quadrature has converged."""
        if is_settled(self.criterion, alphas):
            return ""
        return (
            " These kernels' tails are so light that the variance may be infinite: "
            "read its values as lower bounds."
        )

    def has_finite_weight_variance(self, weighting: str, alpha: FloatArray) -> bool:
        """Return whether the weights' variance looks finite: no single pair dominates E[ω].

        The D-kernel weighting needs this of each kernel in use.
        """
        alphas = np.eye(len(alpha))[alpha > 0] if weighting == "d-kernel" else alpha[None]
        return is_settled(self._second_moment, alphas)

    def limit_path(self, weighting: str, alpha: FloatArray, n_iterations: int) -> FloatArray:
        """Return the path of α with infinitely many particles."""
        if weighting == "d-kernel":
            return d_kernel_path(self.criterion, alpha, n_iterations)
        return _recursion(self, tuple(alpha), n_iterations)

    def approximate_paths(self, weighting: str, starts: FloatArray, n_iterations: int) -> FloatArray:
        """Return a cheaper `limit_path` from each of many starts, with shape (starts, T + 1, D)."""
        criterion = self._criterion(self._log_kernels[:, :PREVIEW_PAIRS])
        if weighting == "d-kernel":
            return np.array([d_kernel_path(criterion, start, n_iterations) for start in starts])
        return np.concatenate(
            [criterion.path(starts[block], n_iterations).swapaxes(0, 1) for block in blocks(len(starts), 32)]
        )

    def surface(self, face: tuple[int, ...] = ()) -> Surface:
        """Return the surface over a face, by default that of the three heaviest kernels at the optimum."""
        if len(self.specs) <= 3 or not face:
            face = tuple(sorted(np.argsort(-self.criterion.optimum.round(4), kind="stable")[:3].tolist()))
        return _surface(self, face)

    def face_criterion(self, face: tuple[int, ...]) -> Criterion:
        return self._criterion(self._log_kernels[list(face), :SURFACE_PAIRS])


_shared_objective = lru_cache(maxsize=24)(Objective)


def cached_objective(
    problem: Problem, specs: tuple[KernelSpec, ...], kind: str = "kl", h: str = "", marginal: bool = False
) -> Objective:
    return _shared_objective(problem, specs, kind, "" if kind == "kl" else h, marginal)


@lru_cache(maxsize=24)
def _recursion(objective: Objective, alpha: tuple[float, ...], n_iterations: int) -> FloatArray:
    return read_only(objective.criterion.path(np.array(alpha), n_iterations))


@lru_cache(maxsize=24)
def _surface(objective: Objective, face: tuple[int, ...]) -> Surface:
    # Cosine spacing, since every criterion climbs steeply near the edges.
    u = (1 - np.cos(np.linspace(0, np.pi, SURFACE_SIDE if len(face) == 3 else 101))) / 2
    v = np.minimum(u, 0.999) if len(face) == 3 else np.zeros(1)
    across, up = np.meshgrid(u, v)
    alphas = np.stack([(1 - across) * (1 - up), across * (1 - up), up][: len(face)], axis=-1)
    criterion = objective.face_criterion(face)
    values = criterion(alphas.reshape(-1, len(face))).reshape(across.shape)
    return Surface(face, u, v, alphas, values, criterion)
