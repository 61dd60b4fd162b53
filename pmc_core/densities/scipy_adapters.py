"""What is known of scipy's distributions. They are recognised by name, since scipy.stats is slow to load."""

import math
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.external import ExternalDistribution
from pmc_core.densities.flatness import columns, in_flat_directions
from pmc_core.errors import PmcError

# scipy wraps the draws of these into a fixed interval, even where `loc` has moved the density elsewhere.
_WRAPPED_BY_MISTAKE = ("vonmises_line", "wrapcauchy")
_DISCRETE = "is discrete, and parameters must be continuous"
_MATRICES = "is a distribution of matrices, and points must be vectors. Give one for the free entries"
_WITHOUT_DENSITY = {
    "dirichlet_frozen": (
        "is a Dirichlet distribution, whose draws sum to 1, so it has no density in all of its coordinates. "
        "Leave the last share out, or use independent gamma distributions and divide by their sum"
    ),
    "vonmises_fisher_frozen": "lives on a sphere, so it has no density in all of its coordinates. Use angles",
    **dict.fromkeys(
        ["wishart_frozen", "invwishart_frozen", "matrix_normal_frozen", "matrix_t_frozen"], _MATRICES
    ),
}


def _scipy_classes(source: Any) -> set[str]:
    """Return the names of scipy's classes among the object's class and its bases."""
    return {base.__name__ for base in type(source).__mro__ if base.__module__.startswith("scipy.")}


def adapted(source: Any, name: str) -> ExternalDistribution:
    classes = _scipy_classes(source)
    if classes & {"rv_frozen", "rv_generic", "_ProbabilityDistribution"}:
        family = getattr(source, "dist", source)
        return (Circular if getattr(family, "name", None) == "vonmises" else Univariate)(source, name)
    if "normal_inverse_gamma_frozen" in classes:
        raise PmcError(
            f"{name} is scipy's normal_inverse_gamma, which takes and gives a pair of arrays, not points. "
            "Wrap it in an object with logpdf(points) and sample(n, rng)."
        )
    return Multivariate(source, name) if classes else ExternalDistribution(source, name)


class Univariate(ExternalDistribution):
    """In scipy's old style or its new. Vectors of parameters give independent coordinates."""

    def __init__(self, source: Any, name: str) -> None:
        try:
            with np.errstate(invalid="ignore"):
                self._low, self._high = np.broadcast_arrays(*source.support())
        except (TypeError, ValueError) as error:
            raise PmcError(
                f"{name} lacks parameters, or has some that do not go together ({error})."
            ) from None
        if not (self._low <= self._high).all():
            raise PmcError(
                f"{name} has invalid parameters, such as a scale that is not positive: {_described(source)}."
            )
        if self._low.ndim > 1 and self._low.size > 1:
            raise PmcError(
                f"{name} has parameters of shape {self._low.shape}. Give numbers, or vectors with one "
                "entry per coordinate."
            )
        self._source, self._family = source, getattr(getattr(source, "dist", None), "name", None)
        super().__init__(source, name)
        if self.dim > 1 and self._family == "t":
            self.source = self  # independent Student coordinates must not be taken for a multivariate Student

    def draws(self, n: int, rng: np.random.Generator) -> Any:
        source, size = self._source, (n, *self._low.shape)
        if self._family in _WRAPPED_BY_MISTAKE:
            from scipy.stats import rv_continuous

            return rv_continuous.rvs(source.dist, *source.args, **source.kwds, size=size, random_state=rng)
        if hasattr(source, "rvs"):
            return source.rvs(size=size if self._low.ndim else n, random_state=rng)
        return source.sample(n, rng=rng)

    def log_densities(self, points: FloatArray) -> Any:
        if self.dim == 1:
            return self._source.logpdf(points[:, 0])
        return self._source.logpdf(points).sum(axis=1)

    def why_no_density(self) -> str | None:
        classes = _scipy_classes(getattr(self._source, "dist", self._source))
        return _DISCRETE if classes & {"rv_discrete", "DiscreteDistribution"} else None

    def bounds(self) -> list[Any]:
        return list(zip(self._low.ravel(), self._high.ravel(), strict=True))

    def __repr__(self) -> str:
        return _described(self._source)


class Circular(Univariate):
    """scipy's von Mises distribution. Its draws lie in [−π, π], so we cut its periodic density there."""

    def __init__(self, source: Any, name: str) -> None:
        super().__init__(source, name)
        parameters = dict(zip(("kappa", "loc", "scale"), source.args, strict=False)) | source.kwds
        self.is_centred = not np.any(parameters.get("loc", 0))
        self._is_scaled = bool(np.any(np.not_equal(parameters.get("scale", 1), 1)))

    def log_densities(self, points: FloatArray) -> Any:
        return np.where((np.abs(points) <= math.pi).all(axis=1), super().log_densities(points), -np.inf)

    def why_no_density(self) -> str | None:
        if self._is_scaled:
            return (
                "is a vonmises with a scale, whose draws scipy wraps but not its density. Use vonmises_line"
            )
        return None

    def bounds(self) -> list[Any]:
        if not self.is_centred:
            raise PmcError(
                f"{self.name} is {self!r}, whose density repeats for ever, so say which turn is meant: "
                "vonmises_line for the one around loc, or pmc.Target(dist.logpdf, 1, bounds=[(-π, π)])."
            )
        return [(-math.pi, math.pi)] * self.dim


class Multivariate(ExternalDistribution):
    def why_no_density(self) -> str | None:
        if not hasattr(self.source, "logpdf"):
            return _DISCRETE if hasattr(self.source, "logpmf") else "has no logpdf"
        matrix = getattr(self.source, "cov_object", getattr(self.source, "shape_info", None))
        if getattr(matrix, "rank", self.dim) < self.dim:
            fixed = in_flat_directions(self.sample(8 * self.dim, 0))
            return f"has a singular covariance, which ties down {columns(fixed)}, so it has no density"
        return next(filter(None, map(_WITHOUT_DENSITY.get, _scipy_classes(self.source))), None)


def _described(source: Any) -> str:
    if not hasattr(source, "dist"):
        return str(source)
    parameters = [*map(str, source.args), *(f"{key}={value}" for key, value in source.kwds.items())]
    return f"{source.dist.name}({', '.join(parameters)})"
