"""What a distribution is, and the checks that admit one from outside."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed
from pmc_core.checks import is_ours, same_dimension
from pmc_core.densities.outside import Outside
from pmc_core.densities.scipy_laws import adapted
from pmc_core.errors import PmcError


class Distribution(Protocol):
    """A normalised density that can be sampled."""

    @property
    def dim(self) -> int: ...

    def logpdf(self, points: ArrayLike) -> FloatArray:
        """Shape (n,) for points of shape (n, dim)."""

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        """Shape (n, dim)."""


class ScipyDistribution(Protocol):
    """A frozen scipy distribution, or any object with its two methods."""

    def logpdf(self, x: Any, /) -> Any: ...

    def rvs(self, *args: Any, **kwargs: Any) -> Any: ...


class HasSampler(Protocol):
    """An object with `logpdf(points)` and `sample(n, rng)`, as ours and scipy's new distributions have."""

    def logpdf(self, points: Any, /) -> Any: ...

    def sample(self, n: int, /, rng: np.random.Generator) -> Any: ...


DistributionLike = Distribution | ScipyDistribution | HasSampler


def as_source(law: Any, name: str) -> Distribution:
    """`law` itself if it is one of ours, or an adapter around it. Only its draws may be relied on."""
    if isinstance(law, type):
        raise PmcError(f"{name} is the class {law.__name__} itself. Call it with its parameters first.")
    if not (hasattr(law, "sample") or hasattr(law, "rvs")):
        raise _not_a_distribution(law, name)
    if is_ours(law):
        ours: Distribution = law
        return ours
    return adapted(law, name)


def as_density(law: Any, name: str) -> Distribution:
    """`as_source`, for a law whose density may be relied on."""
    if not (hasattr(law, "logpdf") or hasattr(law, "rvs")):
        raise _not_a_distribution(law, name)
    source = as_source(law, name)
    if isinstance(source, Outside) and (reason := source.why_no_density()):
        raise PmcError(f"{name} {reason}.")
    if not hasattr(law, "logpdf"):
        raise _not_a_distribution(law, name)
    return source


def as_distribution(law: Any, name: str) -> Distribution:
    """`as_density`, for a law whose draws are to be weighed by that density."""
    source = as_density(law, name)
    if isinstance(source, Outside):
        draws = source.trial_draws[np.isfinite(source.trial_draws).all(axis=1)]
        if len(draws) and not (values := source.logpdf(draws)).min() > -np.inf:
            raise PmcError(
                f"{name}'s draws and density disagree: its logpdf is {values.min()} at its own draw "
                f"{draws[values.argmin()].tolist()}."
            )
    return source


def as_initial(law: DistributionLike, dim: int) -> Distribution:
    """Return a sampler's first proposal, checked against the dimension of its target."""
    initial = as_distribution(law, "The initial proposal")
    same_dimension(dim, initial.dim, "the initial proposal")
    return initial


def _not_a_distribution(law: Any, name: str) -> PmcError:
    return PmcError(
        f"{name} must be a distribution that has a density and can be sampled, such as "
        f"pmc.Gaussian or a frozen scipy distribution, not {type(law).__name__}."
    )
