"""A whole PMC run, kept as an immutable record."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmc_core.arrays import FloatArray, IntArray, Integrand, Seed, read_only, spread_indices
from pmc_core.checks import MOST_STEPS, as_count
from pmc_core.densities.circular import refuse_other_turns
from pmc_core.densities.distribution import as_distribution
from pmc_core.densities.kernels import Kernel
from pmc_core.densities.target import as_target
from pmc_core.samplers.pmc.sampler import PmcState, iterate_pmc
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.summary import CLOUD_SIZE, Summary


@dataclass(frozen=True, eq=False)
class PmcRun:
    """Row 0 of each field is the start and row t follows iteration t. `sample` is the last iteration's.

    `cloud_kernels` says which kernel moved each point of a summary's cloud; it is −1 at the start.
    """

    alphas: FloatArray
    history: tuple[Summary, ...]
    cloud_kernels: IntArray
    sample: WeightedSample

    def __repr__(self) -> str:
        alpha = ", ".join(f"{share:.3f}" for share in self.alphas[-1])
        return f"PmcRun({len(self.alphas) - 1} iterations, final α = ({alpha}), {self.sample!r})"


def record(states: Iterable[PmcState], n_iterations: int) -> PmcRun:
    alphas, history, cloud_kernels = [], [], []
    for state in islice(states, n_iterations + 1):
        kept = spread_indices(len(state.sample), CLOUD_SIZE)
        alphas.append(state.alpha)
        history.append(Summary.of(state.sample))
        cloud_kernels.append(np.full(len(kept), -1) if state.move is None else state.move.chosen[kept])
    return PmcRun(
        read_only(np.array(alphas)), tuple(history), read_only(np.array(cloud_kernels)), state.sample
    )


def run_pmc(
    target: Any,
    kernels: Sequence[Kernel],
    initial: Any,
    *,
    n_particles: int,
    n_iterations: int,
    alpha: ArrayLike | None = None,
    weighting: str = "rao-blackwell",
    criterion: str = "kl",
    h: Integrand | None = None,
    resampling: str = "multinomial",
    seed: Seed = None,
) -> PmcRun:
    """Population Monte Carlo with a mixture of fixed kernels, whose shares α adapt.

    alpha: the starting shares; equal by default.
    weighting: "rao-blackwell", "d-kernel" or "double-rao-blackwell".
    criterion: "kl", or "variance", "plain-variance" or "h-divergence" with `h`, which maps (n, d) to (n,).
    """
    states = iterate_pmc(
        target,
        kernels,
        initial,
        n_particles=n_particles,
        alpha=alpha,
        weighting=weighting,
        criterion=criterion,
        h=h,
        resampling=resampling,
        seed=seed,
    )
    if (
        count := as_count(n_iterations, "n_iterations", 0, MOST_STEPS)
    ) == 0:  # the start's own sample is the result
        refuse_other_turns(as_target(target), [as_distribution(initial, "The initial proposal")])
    return record(states, count)
