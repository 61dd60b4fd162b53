"""What a distribution is, and the adapter that makes scipy's look like ours."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed
from pmc_core.checks import as_generator, as_points
from pmc_core.errors import PmcError


class Distribution(Protocol):
    """A normalised density that can be sampled."""

    @property
    def dim(self) -> int: ...

    def logpdf(self, points: ArrayLike) -> FloatArray:
        """Shape (n,) for points of shape (n, dim)."""

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        """Shape (n, dim)."""


class _Adapted:
    """An outside object with `logpdf` and either `rvs` (scipy's frozen laws) or `sample`."""

    def __init__(self, law: Any) -> None:
        self.law = law
        self._is_scipy = hasattr(law, "rvs") or type(law).__module__.startswith("scipy.")
        try:
            self.dim = self.sample(2, 0).shape[1]
        except TypeError as error:
            raise PmcError(f"Cannot draw from {law!r} ({error}). Give it its parameters first.") from None

    def logpdf(self, points: ArrayLike) -> FloatArray:
        points = as_points(points, self.dim)
        flat = self.dim == 1 and self._is_scipy
        values = np.asarray(self.law.logpdf(points[:, 0] if flat else points), dtype=float)
        if values.size != len(points):
            raise PmcError(
                f"{self.law!r} gave shape {values.shape} for {len(points)} points, not one log density each. "
                "In several dimensions use a multivariate distribution."
            )
        return values.reshape(-1)

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        generator = as_generator(rng)
        if hasattr(self.law, "rvs"):
            draws = self.law.rvs(size=n, random_state=generator)
        elif self._is_scipy:
            draws = self.law.sample(n, rng=generator)
        else:
            draws = self.law.sample(n, generator)
        return np.asarray(draws, dtype=float).reshape(n, -1 if n else self.dim)

    def __repr__(self) -> str:
        return repr(self.law)


def as_distribution(law: Any, name: str) -> Distribution:
    """`law` itself if it is one of ours, or an adapter around it."""
    if not (hasattr(law, "logpdf") and (hasattr(law, "sample") or hasattr(law, "rvs"))):
        raise PmcError(
            f"{name} must be a distribution that has a density and can be sampled, such as "
            f"pmc.Gaussian or a frozen scipy distribution, not {type(law).__name__}."
        )
    if type(law).__module__.startswith("pmc_core."):
        ours: Distribution = law
        return ours
    return _Adapted(law)
