"""What a distribution is, and the checks that admit one from outside."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed
from pmc_core.checks import is_ours, same_dimension
from pmc_core.densities.external import ExternalDistribution
from pmc_core.densities.scipy_adapters import adapted
from pmc_core.errors import PmcError


class Distribution(Protocol):
    """The type of a normalised density that can be sampled. Any object with these members is one.

    It can be a proposal or a target, and so can a continuous distribution of scipy's.

    Attributes
    ----------
    dim : int
        The number of coordinates.

    Examples
    --------
    >>> proposal: pmc.Distribution = pmc.Gaussian([0, 0], 1)
    >>> proposal.logpdf(proposal.sample(5, 1)).shape
    (5,)
    """

    @property
    def dim(self) -> int: ...

    def logpdf(self, points: ArrayLike) -> FloatArray:
        """Return the log density at points of shape (n, dim), with shape (n,)."""

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        """Return n independent draws, with shape (n, dim)."""


class ScipyDistribution(Protocol):
    """A frozen scipy distribution, or any object with its two methods."""

    def logpdf(self, x: Any, /) -> Any: ...

    def rvs(self, *args: Any, **kwargs: Any) -> Any: ...


class HasSampler(Protocol):
    """An object with `logpdf(points)` and `sample(n, rng)`, as ours and scipy's new distributions have."""

    def logpdf(self, points: Any, /) -> Any: ...

    def sample(self, n: int, /, rng: np.random.Generator) -> Any: ...


DistributionLike = Distribution | ScipyDistribution | HasSampler


def as_source(source: Any, name: str) -> Distribution:
    """Return one of our distributions as it is, or an adapter around another. Only its draws are checked."""
    if isinstance(source, type):
        raise PmcError(f"{name} is the class {source.__name__} itself. Call it with its parameters first.")
    if not (hasattr(source, "sample") or hasattr(source, "rvs")):
        raise _not_a_distribution(source, name)
    if is_ours(source):
        ours: Distribution = source
        return ours
    return adapted(source, name)


def as_density(given: Any, name: str) -> Distribution:
    """Return `as_source`, for a distribution whose density is needed too."""
    if not (hasattr(given, "logpdf") or hasattr(given, "rvs")):
        raise _not_a_distribution(given, name)
    source = as_source(given, name)
    if isinstance(source, ExternalDistribution) and (reason := source.why_no_density()):
        raise PmcError(f"{name} {reason}.")
    if not hasattr(given, "logpdf"):
        raise _not_a_distribution(given, name)
    return source


def as_distribution(given: Any, name: str) -> Distribution:
    """Return `as_density`, for a distribution whose draws will be weighed by that density."""
    source = as_density(given, name)
    if isinstance(source, ExternalDistribution):
        draws = source.trial_draws[np.isfinite(source.trial_draws).all(axis=1)]
        if len(draws) and not (values := source.logpdf(draws)).min() > -np.inf:
            raise PmcError(
                f"{name}'s draws and density disagree: its logpdf is {values.min()} at its own draw "
                f"{draws[values.argmin()].tolist()}."
            )
    return source


def as_initial(source: DistributionLike, dim: int) -> Distribution:
    """Return a sampler's first proposal, checked against the dimension of its target."""
    initial = as_distribution(source, "The initial proposal")
    same_dimension(dim, initial.dim, "the initial proposal")
    return initial


def _not_a_distribution(source: Any, name: str) -> PmcError:
    return PmcError(
        f"{name} must be a distribution that has a density and can be sampled, such as "
        f"pmc.Gaussian or a frozen scipy distribution, not {type(source).__name__}."
    )
