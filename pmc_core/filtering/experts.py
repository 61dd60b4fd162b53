"""A mixture of experts as a kernel r(x, z): gates choose, by the ancestor, among regressions of z on x."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from pmc_core.arrays import FloatArray, log_sum_exp
from pmc_core.checks import as_choice, as_count, as_positive
from pmc_core.densities.elliptical import Elliptical, Gaussian, StudentT
from pmc_core.errors import PmcError

MAX_EXPERTS = 10_000


@dataclass(frozen=True, kw_only=True)
class Experts:
    """The options of a filter's adaptive proposal: a mixture of regressions of each state on its ancestor.

    Parameters
    ----------
    n_experts : int
        The most regressions. A step whose first draws have a low ESS gets fewer.
    gates : {"logistic", "constant"}
        Whether the choice of expert depends on the ancestor.
    df : float or None
        The experts' degrees of freedom. None gives Gaussian experts.
    pooled : bool
        Whether all experts share one covariance.
    step_size, step_decay : float
        Iteration ℓ of online EM has the step `step_size` · ℓ^(−`step_decay`).
    multipliers : bool
        Whether to learn which ancestors to favour, too.
    defensive : float
        The share of draws that come from the model's dynamics, which bounds the weights.
    start : {"clusters", "wide"}
        Whether each expert begins on a cluster of the first draws, or wide, as in Cornebise et al.

    Examples
    --------
    >>> model, options = pmc.LinearGaussianModel(0.9, 1, 1, 0.01, 0, 1), pmc.Experts(n_experts=2)
    >>> print(pmc.run_filter(model, [0.3, 1.1], n_particles=2000, proposal=options, seed=1).means.round(1).T)
    [[0.3 1.1]]
    """

    n_experts: int = 8
    gates: str = "logistic"
    df: float | None = 4.0
    pooled: bool = False
    step_size: float = 1.0
    step_decay: float = 0.6
    multipliers: bool = True
    defensive: float = 0.2
    start: str = "clusters"

    def __post_init__(self) -> None:
        object.__setattr__(self, "n_experts", as_count(self.n_experts, "n_experts", most=MAX_EXPERTS))
        as_choice(self.gates, "kind of gates", ("logistic", "constant"))
        as_choice(self.start, "start", ("clusters", "wide"))
        if self.df is not None:
            as_positive(self.df, "df")
        step_size = as_positive(self.step_size, "step_size")
        if not (step_size <= 1 and 0 <= self.step_decay <= 1 and 0 <= self.defensive < 1):
            raise PmcError("step_size and step_decay must be at most 1, and defensive from 0 to below 1.")


@dataclass(frozen=True, eq=False)
class Features:
    """f = (the ancestor, standardised by all ancestors' weighted mean and sd, 1), as rows."""

    centre: FloatArray
    scale: FloatArray

    def __call__(self, previous: FloatArray) -> FloatArray:
        return np.vstack([((previous - self.centre) / self.scale).T, np.ones(len(previous))])


def log_gates(gates: FloatArray, features: FloatArray) -> FloatArray:
    """Return log α_j(x), shape (K, n)."""
    scores = gates @ features
    return scores - log_sum_exp(scores)


@dataclass(frozen=True, eq=False)
class ExpertKernel:
    """Expert j is centred on origin + slopes[j] · f, with matrix covs[j]. The last gate's row is 0."""

    features: Features
    origin: FloatArray
    gates: FloatArray
    slopes: FloatArray
    covs: FloatArray
    df: float | None

    @cached_property
    def shape(self) -> Elliptical:
        return _standard(len(self.origin), self.df)

    @cached_property
    def _roots(self) -> FloatArray:
        return np.linalg.cholesky(self.covs)

    def log_terms(self, previous: FloatArray, states: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return log α_j ρ_j and the squared Mahalanobis distances, both (K, n)."""
        features = self.features(previous)
        units = np.linalg.inv(self._roots) @ ((states - self.origin).T - self.slopes @ features)
        distances = np.einsum("kdn,kdn->kn", units, units)
        log_sizes = np.log(np.einsum("kdd->kd", self._roots)).sum(axis=1)[:, None]
        return log_gates(self.gates, features) + self.shape.log_density_at(distances) - log_sizes, distances

    def logpdf(self, previous: FloatArray, states: FloatArray) -> FloatArray:
        return log_sum_exp(self.log_terms(previous, states)[0])

    def draws(self, previous: FloatArray, rng: np.random.Generator) -> FloatArray:
        features = self.features(previous)
        edges = np.cumsum(np.exp(log_gates(self.gates, features)), axis=0)[:-1]
        chosen = (edges < rng.random(len(previous))).sum(axis=0)
        centres = np.einsum("ndp,pn->nd", self.slopes[chosen], features)
        noise = np.einsum("nde,en->nd", self._roots[chosen], self.shape.spherical_draws(len(previous), rng))
        values: FloatArray = self.origin + centres + noise
        return values


@cache
def _standard(dim: int, df: float | None) -> Elliptical:
    return Gaussian(np.zeros(dim), 1) if df is None else StudentT(np.zeros(dim), 1, df)
