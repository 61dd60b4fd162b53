"""A log density with its names and bounds: the form in which every sampler takes its target."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from multiprocessing.reduction import ForkingPickler
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import Bound, FloatArray, blocks, read_only
from pmc_core.checks import as_bounds, as_count, as_points
from pmc_core.densities.distribution import DistributionLike, as_density
from pmc_core.densities.gateway import Gateway
from pmc_core.densities.outside import Outside
from pmc_core.errors import PmcError

LogDensity = Callable[..., Any]

# Enough blocks to balance a few dozen workers, and few enough that sending them is cheap.
EXECUTOR_BLOCKS = 64
MOST_DIMENSIONS = 1_000_000


class Target:
    """A log density, known up to a constant. −inf marks points outside its support.

    `logpdf` maps (n, dim) to (n,), or one point of shape (dim,) to a number if `vectorized` is false.
    It is only called strictly inside `bounds`: a (low, high) per coordinate, None for no limit.
    `args` and `kwargs` follow the points in each call. An `executor` is sent the points in blocks.
    """

    def __init__(
        self,
        logpdf: LogDensity,
        dim: int,
        args: Sequence[Any] = (),
        kwargs: Mapping[str, Any] | None = None,
        *,
        names: Sequence[str] | None = None,
        bounds: Sequence[Bound | None] | None = None,
        vectorized: bool = True,
        executor: Executor | None = None,
    ) -> None:
        self._gateway = Gateway(logpdf, args, kwargs, vectorized)
        if executor is not None and not hasattr(executor, "submit"):
            raise PmcError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}.")
        self.dim = as_count(dim, "dim", most=MOST_DIMENSIONS)
        self.names = as_names(names, self.dim)
        self.bounds = read_only(as_bounds(bounds, self.names))
        self._executor = executor

    @staticmethod
    def from_formula(
        text: str,
        *,
        data: Any = None,
        bounds: Mapping[str, Bound] | str | None = None,
        executor: Executor | None = None,
    ) -> "Target":
        """A log density, or a model such as "y ~ normal(a + b*x, s)". The text is never executed.

        data: a DataFrame or a dict of columns. Other names are the parameters, in order of first use.
        bounds: text such as "s > 0; 0 < p < 1", or a (low, high) by name.
        """
        from pmc_core.densities.formula_target import FormulaTarget

        return FormulaTarget(text, data, bounds, executor)

    def check_work(self, n_points: int) -> None:
        """Refuses more points than the target can bear. A plain function has no such limit."""

    def logpdf(self, points: ArrayLike) -> FloatArray:
        """Shape (n,): finite or −inf, never NaN or +inf."""
        points = as_points(points, self.dim)
        values = self._within_bounds(points, forgiving=False)
        if not values.max(initial=0) < np.inf:
            bad = np.flatnonzero(~(values < np.inf))
            place = ", ".join(f"{n} = {x:.6g}" for n, x in zip(self.names, points[bad[0]], strict=True))
            raise PmcError(
                f"The log density is NaN or +inf at {len(bad)} of {len(points)} points: it is "
                f"{values[bad[0]]} at {place}. Give bounds, or return -inf outside the support."
            )
        return values

    def unchecked_logpdf(self, points: FloatArray) -> FloatArray:
        """For a search, which must survive absurd points: NaN passes, and a numerical failure becomes NaN."""
        return self._within_bounds(points, forgiving=True)

    def _within_bounds(self, points: FloatArray, forgiving: bool) -> FloatArray:
        self.check_work(len(points))
        evaluate = partial(self._gateway, forgiving=forgiving)
        if np.isinf(self.bounds).all():
            return self._dispatched(evaluate, points)
        inside = ((points > self.bounds[:, 0]) & (points < self.bounds[:, 1])).all(axis=1)
        values = np.full(len(points), -np.inf)
        values[inside] = self._dispatched(evaluate, points[inside])
        return values

    def _dispatched(self, evaluate: Callable[[FloatArray], FloatArray], points: FloatArray) -> FloatArray:
        if not len(points):
            return np.empty(0)
        if self._executor is None:
            return evaluate(points)
        parts = blocks(len(points), -(-len(points) // EXECUTOR_BLOCKS))
        futures = [self._executor.submit(evaluate, points[part]) for part in parts]
        try:
            return np.concatenate([future.result() for future in futures])
        except BaseException as error:
            for future in futures:
                future.cancel()
            if isinstance(error, Exception) and _comes_from_pickling(error, evaluate):
                raise PmcError(
                    f"The log density cannot be sent to the executor ({error}). Define it at the top level "
                    "of a module, and give it only args and kwargs that can be pickled."
                ) from error
            raise

    def __repr__(self) -> str:
        return f"Target(dim={self.dim}, names={list(self.names)})"


TargetLike = Target | DistributionLike


def _comes_from_pickling(error: Exception, function: object) -> bool:
    """Return whether pickling the function raises this error. Its type and words vary with the Python."""
    try:
        ForkingPickler.dumps(function)
    except Exception as own:
        return type(own) is type(error) and str(own) == str(error)
    return False


def as_target(target: TargetLike) -> Target:
    """A Target as it is, or any distribution behind the same checks."""
    if isinstance(target, Target):
        if type(target).logpdf is Target.logpdf:
            return target
        # A subclass's own logpdf is a user's function like any other.
        return Target(target.logpdf, target.dim, names=target.names, bounds=target.bounds.tolist())
    if callable(target) and not hasattr(target, "logpdf"):
        raise PmcError(
            "The target is a bare function. Wrap it with its dimension: pmc.Target(function, dim)."
        )
    law = as_density(target, "The target")
    return Target(law.logpdf, law.dim, bounds=law.bounds() if isinstance(law, Outside) else None)


def as_names(names: Sequence[str] | None, dim: int) -> tuple[str, ...]:
    if names is None:
        return ("x",) if dim == 1 else tuple(f"x{j + 1}" for j in range(dim))
    if len(names) != dim or len(set(names)) != dim:
        raise PmcError(f"names must be {dim} different names, one per coordinate, not {names!r}.")
    return tuple(str(name) for name in names)
