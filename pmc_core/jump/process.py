"""Many paths of a jump process, read at given times."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed
from pmc_core.checks import as_choice, as_count, as_finite, as_generator, as_positive, same_dimension
from pmc_core.densities.circular import check_circular_support
from pmc_core.densities.distribution import Distribution, DistributionLike, as_distribution
from pmc_core.densities.target import Target, TargetLike, as_target
from pmc_core.errors import PmcError
from pmc_core.jump.schemes import METROPOLIS, SCHEMES, Scheme
from pmc_core.mcmc.metropolis import accept_or_stay, first_step
from pmc_core.weights.sample import normalise

MAX_DRAWS, MAX_STATES, MAX_METROPOLIS_STEPS = 300_000_000, 200_000_000, 1_000_000
_PILOT, _DRAWS_PER_ROUND = 10_000, 50_000


@dataclass(frozen=True)
class Process:
    """A jump process: independent draws from `proposal`, each held for a time of mean κ π/g."""

    target: Target
    proposal: Distribution
    kappa: float = 1.0

    def log_weights(self, points: FloatArray) -> FloatArray:
        return self.target.logpdf(points) - self.proposal.logpdf(points)

    def means(self, points: FloatArray) -> FloatArray:
        values: FloatArray = np.exp(np.minimum(self.log_weights(points) + np.log(self.kappa), 400))
        return values

    def jumps_per_path(self, horizon: float, rng: np.random.Generator) -> float:
        """Estimate the number of jumps that one path makes by `horizon`, from a pilot sample."""
        points = self.proposal.sample(_PILOT, rng)
        normalise(self.log_weights(points))  # refuses a proposal that misses the support
        mean_sojourn = float(np.minimum(self.means(points), max(horizon, 1)).mean())
        return max(horizon, 1) / mean_sojourn if mean_sojourn > 1e-280 else np.inf

    def states(
        self,
        scheme: Scheme,
        times: FloatArray,
        n_paths: int,
        rng: np.random.Generator,
        first: tuple[FloatArray, FloatArray] | None = None,
    ) -> FloatArray:
        """Simulate Y at increasing `times`. `first`, if given, is each path's first state and sojourn."""
        dim = self.target.dim
        states = np.empty((n_paths, len(times), dim))
        written = np.zeros((n_paths, len(times)), dtype=bool)
        paths, clocks = np.arange(n_paths), np.zeros(n_paths)
        while len(paths):
            if first is None:
                per_path = int(np.clip(_DRAWS_PER_ROUND // len(paths), 1, 4096))
                points = self.proposal.sample(len(paths) * per_path, rng)
                sojourns = scheme.sojourns(self.means(points), rng)
            else:
                (points, sojourns), first = first, None
            edges = np.cumsum(np.column_stack([clocks, sojourns.reshape(len(paths), -1)]), axis=1)
            # A sojourn is written at the first time that it covers, and carried forward afterwards.
            passed = np.searchsorted(times, edges)
            rows, columns = np.nonzero(passed[:, 1:] > passed[:, :-1])
            states[paths[rows], passed[rows, columns]] = points[rows * (edges.shape[1] - 1) + columns]
            written[paths[rows], passed[rows, columns]] = True
            active = passed[:, -1] < len(times)
            paths, clocks = paths[active], edges[active, -1]
        for k in range(1, len(times)):
            np.copyto(states[:, k], states[:, k - 1], where=~written[:, k, None])
        return states

    def metropolis_states(
        self, times: FloatArray, starts: FloatArray, rng: np.random.Generator
    ) -> FloatArray:
        """Simulate independence Metropolis-Hastings, with one proposal per unit of time."""
        step, clock, states = first_step(self.log_weights, starts), 0, []
        for t in times:
            for _ in range(int(t) - clock):
                step = accept_or_stay(self.log_weights, step, self.proposal.sample(len(starts), rng), rng)
            clock = int(t)
            states.append(step.points)
        return np.stack(states, axis=1)


def jump_states(
    target: TargetLike,
    proposal: DistributionLike,
    times: ArrayLike,
    *,
    n_paths: int,
    scheme: str = "deterministic",
    kappa: float = 1.0,
    stationary: bool = False,
    seed: Seed = None,
) -> FloatArray:
    """Simulate paths of the jump process of a weighted sample, and return their states at given times.

    Each path holds a draw x of the proposal g for a random time of mean κ π(x) / g(x), and then jumps to
    the next draw. The distribution of its state Y_t tends to the target π (Malefaki and Iliopoulos).

    Parameters
    ----------
    target : Target or distribution
        The density π.
    proposal : distribution
        The density g of the independent draws.
    times : array_like
        The times t at which to read the paths, in any order, and none negative.
    n_paths : int
        The number of independent paths.
    scheme : str, default "deterministic"
        The distribution of the holding times: "deterministic", "exponential", "sahu-zhigljavsky",
        "gasemyr", "gamma" (of shape 2) or "poisson". "metropolis-hastings" instead runs an independence
        chain, with one proposal per unit of time.
    kappa : float, default 1.0
        The factor κ. For an unnormalised target, it must absorb the normalising constant.
    stationary : bool, default False
        Start each path in equilibrium, so that every Y_t follows π exactly. The target must then be a
        distribution that can be sampled.
    seed : int or numpy.random.Generator, optional
        The source of randomness.

    Returns
    -------
    numpy.ndarray
        The states, with shape (n_paths, len(times), d).

    Raises
    ------
    PmcError
        If an argument is invalid, or the paths would take too many jumps to reach the last time.

    Examples
    --------
    The paths start as draws of the proposal, of mean 0, and approach the target, of mean 2.

    >>> import pmc_core as pmc
    >>> target, proposal = pmc.Gaussian(2, 1), pmc.Gaussian(0, 9)
    >>> states = pmc.jump_states(target, proposal, [0, 30], n_paths=5000, scheme="exponential", seed=1)
    >>> states.shape
    (5000, 2, 1)
    >>> [round(mean) for mean in states.mean(axis=0)[:, 0]]
    [0, 2]
    """
    density, source = as_target(target), as_distribution(proposal, "The proposal")
    process = Process(density, source, as_positive(kappa, "kappa"))
    same_dimension(density.dim, source.dim, "the proposal")
    check_circular_support(density, [source])
    as_choice(scheme, "scheme", [*SCHEMES, METROPOLIS])
    n = as_count(n_paths, "n_paths", most=MAX_STATES)
    rng = as_generator(seed)
    given_times = np.atleast_1d(as_finite(times, "times"))
    if given_times.ndim != 1 or not given_times.size or given_times.min() < 0:
        raise PmcError("times must be a list of at least one number, none of them negative.")
    if (size := n * len(given_times) * process.target.dim) > MAX_STATES:
        raise PmcError(f"n_paths × times × dimension is {size:,}, and the limit is {MAX_STATES:,}.")
    ordered, places = np.unique(given_times, return_inverse=True)
    _check_work(process, scheme, float(ordered[-1]), n, rng)
    start = as_distribution(target, "For a stationary start, the target") if stationary else source
    if scheme == METROPOLIS:
        return process.metropolis_states(ordered, start.sample(n, rng), rng)[:, places]
    first = None
    if stationary:
        starts = start.sample(n, rng)
        first = starts, SCHEMES[scheme].stationary_sojourns(process.means(starts), rng)
    return process.states(SCHEMES[scheme], ordered, n, rng, first)[:, places]


def _check_work(process: Process, scheme: str, horizon: float, n: int, rng: np.random.Generator) -> None:
    jumps = process.jumps_per_path(horizon, rng)
    if scheme == METROPOLIS:
        if horizon > MAX_METROPOLIS_STEPS or horizon * n > MAX_DRAWS:
            raise PmcError(
                f"Reaching t = {horizon:g} on {n:,} paths takes too many jumps: the limits are t = "
                f"{MAX_METROPOLIS_STEPS:,} and {MAX_DRAWS:,} draws in all."
            )
    elif jumps * n > MAX_DRAWS:
        raise PmcError(
            f"Reaching t = {horizon:g} with kappa = {process.kappa:g} would take about "
            f"{jumps * n:.2g} jumps in all, and the limit is {MAX_DRAWS:,}. Raise kappa, which multiplies "
            "the target's own constant, or lower t or n_paths."
        )
