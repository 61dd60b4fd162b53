"""Many paths of a jump process, read at given times."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, Seed
from pmc_core.checks import as_choice, as_count, as_finite, as_generator, as_positive, same_dimension
from pmc_core.densities.circular import refuse_other_turns
from pmc_core.densities.distribution import Distribution, as_distribution
from pmc_core.densities.target import Target, as_target
from pmc_core.errors import PmcError
from pmc_core.jump.schemes import METROPOLIS, SCHEMES, Scheme
from pmc_core.mcmc.metropolis import accept_or_stay, first_step
from pmc_core.weights.sample import normalise

MOST_DRAWS, MOST_STATES, MOST_METROPOLIS_STEPS = 300_000_000, 200_000_000, 1_000_000
_PILOT, _DRAWS_PER_ROUND = 10_000, 50_000


@dataclass(frozen=True)
class Process:
    """Independent draws from `proposal`, each held for a time of mean κ π/g."""

    target: Target
    proposal: Distribution
    kappa: float = 1.0

    def log_weights(self, points: FloatArray) -> FloatArray:
        return self.target.logpdf(points) - self.proposal.logpdf(points)

    def means(self, points: FloatArray) -> FloatArray:
        values: FloatArray = np.exp(np.minimum(self.log_weights(points) + np.log(self.kappa), 400))
        return values

    def jumps_per_path(self, horizon: float, rng: np.random.Generator) -> float:
        """Roughly, from a pilot sample."""
        points = self.proposal.sample(_PILOT, rng)
        normalise(self.log_weights(points))  # refuses a proposal that misses the support
        pace = float(np.minimum(self.means(points), max(horizon, 1)).mean())
        return max(horizon, 1) / pace if pace > 1e-280 else np.inf

    def states(
        self,
        scheme: Scheme,
        times: FloatArray,
        n_paths: int,
        rng: np.random.Generator,
        first: tuple[FloatArray, FloatArray] | None = None,
    ) -> FloatArray:
        """Y at increasing `times`. `first` gives each path its first state and sojourn."""
        dim = self.target.dim
        states = np.empty((n_paths, len(times), dim))
        written = np.zeros((n_paths, len(times)), dtype=bool)
        paths, clocks = np.arange(n_paths), np.zeros(n_paths)
        while len(paths):
            if first is None:
                points = self.proposal.sample(
                    len(paths) * int(np.clip(_DRAWS_PER_ROUND // len(paths), 1, 4096)), rng
                )
                sojourns = scheme.sojourns(self.means(points), rng)
            else:
                (points, sojourns), first = first, None
            edges = np.cumsum(np.column_stack([clocks, sojourns.reshape(len(paths), -1)]), axis=1)
            # A sojourn is written at the first time that it covers, and carried forward afterwards.
            passed = np.searchsorted(times, edges)
            rows, columns = np.nonzero(passed[:, 1:] > passed[:, :-1])
            states[paths[rows], passed[rows, columns]] = points[rows * (edges.shape[1] - 1) + columns]
            written[paths[rows], passed[rows, columns]] = True
            going = passed[:, -1] < len(times)
            paths, clocks = paths[going], edges[going, -1]
        for k in range(1, len(times)):
            np.copyto(states[:, k], states[:, k - 1], where=~written[:, k, None])
        return states

    def metropolis_states(
        self, times: FloatArray, starts: FloatArray, rng: np.random.Generator
    ) -> FloatArray:
        """One proposal per unit of time, accepted by the ratio of the weights."""
        step, clock, states = first_step(self.log_weights, starts), 0, []
        for t in times:
            for _ in range(int(t) - clock):
                step = accept_or_stay(self.log_weights, step, self.proposal.sample(len(starts), rng), rng)
            clock = int(t)
            states.append(step.points)
        return np.stack(states, axis=1)


def jump_states(
    target: Any,
    proposal: Any,
    times: ArrayLike,
    *,
    n_paths: int,
    scheme: str = "deterministic",
    kappa: float = 1.0,
    stationary: bool = False,
    seed: Seed = None,
) -> FloatArray:
    """The state Y_t of each path at each time, shape (n_paths, len(times), d). Its law tends to the target.

    scheme: "deterministic", "exponential", "sahu-zhigljavsky", "gasemyr", "gamma" (of shape 2), "poisson"
        or "metropolis-hastings".
    kappa: the mean sojourn is κ π/g, so for an unnormalised target κ must absorb the constant.
    stationary: start from the target, which must then be a distribution, so that every Y_t follows it.
    """
    process = Process(
        as_target(target), as_distribution(proposal, "The proposal"), as_positive(kappa, "kappa")
    )
    same_dimension(process.target.dim, process.proposal.dim, "the proposal")
    refuse_other_turns(process.target, [process.proposal])
    as_choice(scheme, "scheme", [*SCHEMES, METROPOLIS])
    n, rng, moments = (
        as_count(n_paths, "n_paths", most=MOST_STATES),
        as_generator(seed),
        np.atleast_1d(as_finite(times, "times")),
    )
    if moments.ndim != 1 or not moments.size or moments.min() < 0:
        raise PmcError("times must be a list of at least one number, none of them negative.")
    if (size := n * len(moments) * process.target.dim) > MOST_STATES:
        raise PmcError(f"n_paths × times × dimension is {size:,}, and the limit is {MOST_STATES:,}.")
    ordered, places = np.unique(moments, return_inverse=True)
    _refuse_endless(process, scheme, float(ordered[-1]), n, rng)
    draw: Callable[[int, np.random.Generator], FloatArray] = process.proposal.sample
    if stationary:
        draw = as_distribution(target, "For a stationary start, the target").sample
    if scheme == METROPOLIS:
        return process.metropolis_states(ordered, draw(n, rng), rng)[:, places]
    first = None
    if stationary:
        starts = draw(n, rng)
        first = starts, SCHEMES[scheme].stationary_sojourns(process.means(starts), rng)
    return process.states(SCHEMES[scheme], ordered, n, rng, first)[:, places]


def _refuse_endless(process: Process, scheme: str, horizon: float, n: int, rng: np.random.Generator) -> None:
    jumps = process.jumps_per_path(horizon, rng)
    if scheme == METROPOLIS:
        if horizon > MOST_METROPOLIS_STEPS or horizon * n > MOST_DRAWS:
            raise PmcError(
                f"Reaching t = {horizon:g} on {n:,} paths takes too many jumps: the limits are t = "
                f"{MOST_METROPOLIS_STEPS:,} and {MOST_DRAWS:,} draws in all."
            )
    elif jumps * n > MOST_DRAWS:
        raise PmcError(
            f"Reaching t = {horizon:g} with kappa = {process.kappa:g} would take about "
            f"{jumps * n:.2g} jumps in all, and the "
            f"limit is {MOST_DRAWS:,}. Raise kappa, which multiplies the target's own "
            "constant, or lower t or n_paths."
        )
