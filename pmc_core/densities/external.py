"""Distributions that are not ours, behind our interface. They get copies, and their results are copied."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed
from pmc_core.checks import as_generator, as_log_result, as_points, as_result, as_sample_size
from pmc_core.errors import PmcError

_TRIAL_DRAWS = 16


class ExternalDistribution:
    """Any object with `logpdf` and either `rvs`, in scipy's manner, or `sample`, in ours."""

    def __init__(self, source: Any, name: str) -> None:
        self.source, self.name = source, name
        try:
            self.trial_draws = self._checked_draws(_TRIAL_DRAWS, np.random.default_rng(0))
        except PmcError:
            raise
        except (TypeError, ValueError) as error:
            raise PmcError(f"{name} cannot be sampled ({error}). Check its parameters.") from error
        self.dim: int = self.trial_draws.shape[1]

    def draws(self, n: int, rng: np.random.Generator) -> Any:
        if hasattr(self.source, "rvs"):
            return self.source.rvs(size=n, random_state=rng)
        return self.source.sample(n, rng)

    def log_densities(self, points: FloatArray) -> Any:
        return self.source.logpdf(points[:, 0] if self.dim == 1 and hasattr(self.source, "rvs") else points)

    def why_no_density(self) -> str | None:
        """Return what keeps `logpdf` from being a density on the whole space, if anything is known to."""
        return None

    def bounds(self) -> list[Any] | None:
        """Return a (low, high) per coordinate, if the distribution states them."""
        if self.dim == 1 and callable(getattr(self.source, "support", None)):
            return [self.source.support()]
        return None

    def logpdf(self, points: ArrayLike) -> FloatArray:
        points = as_points(points, self.dim)
        result = self.log_densities(points.copy(order="K"))
        values = as_log_result(result, len(points), f"{self.name}'s logpdf")
        if values.size != len(points):
            raise PmcError(
                f"{self.name}'s logpdf gave shape {values.shape} for {len(points)} points, not one log "
                "density each. In several dimensions use a multivariate distribution."
            )
        return values.reshape(-1)

    def sample(self, n: int, rng: Seed = None) -> FloatArray:
        n, generator = as_sample_size(n, "n", self.dim, 0), as_generator(rng)
        return self._checked_draws(n, generator) if n else np.empty((0, self.dim))

    def _checked_draws(self, n: int, rng: np.random.Generator) -> FloatArray:
        draws = as_result(self.draws(n, rng), f"{self.name}'s sampler")
        # Reshaping (d, n) to (n, d) would mix the coordinates up.
        if not draws.size or draws.size % n or (n > 1 and draws.ndim > 1 and len(draws) != n):
            raise PmcError(f"{self.name} must give {n} draws as shape ({n}, d), not shape {draws.shape}.")
        return draws.reshape(n, -1)

    def __repr__(self) -> str:
        return repr(self.source)
