"""A log density with its names and bounds: the form in which every sampler takes its target."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from multiprocessing.reduction import ForkingPickler
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import Bound, FloatArray, blocks, read_only
from pmc_core.checks import as_bounds, as_count, as_points
from pmc_core.densities.distribution import DistributionLike, as_density
from pmc_core.densities.external import ExternalDistribution
from pmc_core.densities.user_density import UserLogDensity
from pmc_core.errors import PmcError

if TYPE_CHECKING:
    import pandas as pd

LogDensity = Callable[..., ArrayLike]

# Enough blocks to balance a few dozen workers, and few enough that sending them is cheap.
EXECUTOR_BLOCKS = 64
MAX_DIMENSIONS = 1_000_000


class Target:
    """A log density that is known up to a constant, with its parameters' names and bounds.

    Parameters
    ----------
    logpdf : callable
        The log density, from points of shape (n, dim) to shape (n,). It returns −inf outside the support.
    dim : int
        The number of parameters.
    args : tuple
        Further arguments, which follow the points in each call.
    kwargs : dict, optional
        Further arguments by name.
    names : list of str, optional
        A name for each parameter.
    bounds : list of (low, high), optional
        The limits of each parameter, with None for no limit. `logpdf` is only called strictly inside them.
    vectorized : bool
        If false, `logpdf` takes one point of shape (dim,) and returns a number.
    executor : concurrent.futures.Executor, optional
        It is sent each batch of points in blocks.

    Examples
    --------
    >>> gamma = pmc.Target(lambda x, a: (a - 1) * np.log(x[:, 0]) - x[:, 0], 1, (3,), bounds=[(0, None)])
    >>> print(gamma.logpdf([-1, 1]))
    [-inf  -1.]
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
        self._log_density = UserLogDensity(logpdf, args, kwargs, vectorized)
        if executor is not None and not hasattr(executor, "submit"):
            raise PmcError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}.")
        self.dim = as_count(dim, "dim", most=MAX_DIMENSIONS)
        self.names = as_names(names, self.dim)
        self.bounds = read_only(as_bounds(bounds, self.names))
        self._executor = executor

    @staticmethod
    def from_formula(
        text: str,
        *,
        data: "pd.DataFrame | Mapping[str, Any] | None" = None,
        bounds: Mapping[str, Bound] | str | None = None,
        executor: Executor | None = None,
    ) -> "Target":
        """Return the target that a model or a formula describes. The text is parsed, and never executed.

        Parameters
        ----------
        text : str
            A model such as "y ~ normal(a + b*x, s)", or a log density such as "-x^4".
        data : pandas.DataFrame or dict, optional
            The columns. Every other name in `text` is a parameter, in order of first use.
        bounds : str or dict, optional
            Text such as "s > 0; 0 < p < 1", or a (low, high) for each name.
        executor : concurrent.futures.Executor, optional
            It is sent each batch of points in blocks.

        Returns
        -------
        Target
            It also has `notes`, which say what rows were left out.

        Examples
        --------
        >>> pmc.Target.from_formula("y ~ normal(a + b*x, s)", data={"x": [0, 1, 2], "y": [1, 3, 4]}).names
        ('a', 'b', 's')
        """
        # This method is public, and formulas are built on targets, so this one import has to be deferred.
        from pmc_core.densities.formula_target import FormulaTarget

        return FormulaTarget(text, data, bounds, executor)

    def check_work(self, n_points: int) -> None:
        """Raise if this many points would be too much work. A plain function has no such limit."""

    def logpdf(self, points: ArrayLike) -> FloatArray:
        """Return the log density at points of shape (n, dim). NaN and +inf are errors."""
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
        """Return `logpdf` for a search, which must survive absurd points: a numerical failure is NaN."""
        return self._within_bounds(points, forgiving=True)

    def _within_bounds(self, points: FloatArray, forgiving: bool) -> FloatArray:
        self.check_work(len(points))
        evaluate = partial(self._log_density, forgiving=forgiving)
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
    """Return a Target as it is, or any distribution as a Target."""
    if isinstance(target, Target):
        if type(target).logpdf is Target.logpdf:
            return target
        # A subclass's own logpdf is a user's function like any other.
        return Target(target.logpdf, target.dim, names=target.names, bounds=target.bounds.tolist())
    if callable(target) and not hasattr(target, "logpdf"):
        raise PmcError(
            "The target is a bare function. Wrap it with its dimension: pmc.Target(function, dim)."
        )
    source = as_density(target, "The target")
    bounds = source.bounds() if isinstance(source, ExternalDistribution) else None
    return Target(source.logpdf, source.dim, bounds=bounds)


def as_names(names: Sequence[str] | None, dim: int) -> tuple[str, ...]:
    if names is None:
        return ("x",) if dim == 1 else tuple(f"x{j + 1}" for j in range(dim))
    if len(names) != dim or len(set(names)) != dim:
        raise PmcError(f"names must be {dim} different names, one per coordinate, not {names!r}.")
    return tuple(str(name) for name in names)
