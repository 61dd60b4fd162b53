"""A whole run of tempered SMC, with a verdict."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, Seed, read_only
from pmc_core.checks import MOST_STEPS, as_count, as_generator, as_positive, as_sample_size, same_dimension
from pmc_core.densities.circular import refuse_other_turns
from pmc_core.densities.distribution import as_distribution
from pmc_core.densities.target import as_target
from pmc_core.diagnostics.sample_checks import past_floating_point, uneven
from pmc_core.errors import PmcError, PmcWarning
from pmc_core.samplers.smc.missed_mass import unreached_mass
from pmc_core.samplers.smc.moves import Path
from pmc_core.samplers.smc.sampler import ESS_SHARE, SmcState, most_moves, smc_states
from pmc_core.weights.families import FamilySample

FEWEST_PARTICLES = 10
_LEAST_ESS, _FEWEST_FAMILIES, _LARGEST_EVIDENCE_ERROR, _MOST_MEMORY = 100, 25, 0.25, 0.8


@dataclass(frozen=True, eq=False)
class SmcRun:
    """The arrays have an entry for each temperature, from 0 to 1. `warnings` are reasons for distrust."""

    sample: FamilySample
    temperatures: FloatArray
    ess: FloatArray
    log_evidences: FloatArray
    n_evaluations: int
    warnings: tuple[str, ...]

    @property
    def trusted(self) -> bool:
        return not self.warnings

    @property
    def verdict(self) -> str:
        if self.warnings:
            return f"Do not trust this run. {' '.join(self.warnings)} Try more particles, or another start."
        return (
            f"No sign of trouble: the particles descend from {self.sample.effective_families:,.0f} equal "
            f"families, and log Z is {self.sample.log_evidence:.2f} ± {self.sample.log_evidence_error:.2g}."
        )

    def __repr__(self) -> str:
        return f"SmcRun({len(self.temperatures) - 1} steps. {self.verdict})"


def smc_record(path: Path, states: Iterable[SmcState], rng: np.random.Generator) -> SmcRun:
    rows = []
    for state in states:
        rows.append([state.temperature, state.sample.ess, state.sample.log_evidence, state.memory])
    temperatures, ess, log_evidences, memories = read_only(np.transpose(rows))
    sample = state.sample
    doubts = [*past_floating_point(sample, path.target.bounds), *uneven(sample, _LEAST_ESS)]
    if sample.effective_families < _FEWEST_FAMILIES:
        doubts.append(
            f"The particles descend from only {sample.effective_families:.0f} equal families, too few for an "
            "error bar."
        )
    elif sample.log_evidence_error > _LARGEST_EVIDENCE_ERROR:
        doubts.append(f"The log evidence is only known to ± {sample.log_evidence_error:.2g}.")
    if memories.max() > _MOST_MEMORY:
        doubts.append(f"At temperature {temperatures[memories.argmax() - 1]:.2g} the moves did not mix.")
    unreached, probes = ("", 0) if doubts else unreached_mass(path, state, rng)
    if unreached:
        doubts.append(unreached)
    return SmcRun(sample, temperatures, ess, log_evidences, state.evaluations + probes, tuple(doubts))


def run_smc(
    target: Any,
    initial: Any,
    *,
    n_particles: int,
    ess_share: float = ESS_SHARE,
    n_moves: int | None = None,
    seed: Seed = None,
) -> SmcRun:
    """Carry draws of `initial` to the target through initial^(1 − β) · target^β, as β goes from 0 to 1.

    The target is the whole log density, prior included. The sample's errors allow for common descent.
    ess_share: each rise of β leaves this share of the ESS.
    n_moves: Metropolis moves at each temperature. By default they go on until the population has mixed.
    """
    path = Path(as_target(target), as_distribution(initial, "The initial proposal"))
    same_dimension(path.target.dim, path.start.dim, "the initial proposal")
    refuse_other_turns(path.target, [path.start])
    n, rng = as_sample_size(n_particles, "n_particles", path.target.dim, FEWEST_PARTICLES), as_generator(seed)
    if as_positive(ess_share, "ess_share") > 0.99:
        raise PmcError(f"ess_share must be at most 0.99, not {ess_share!r}.")
    moves = range(1, most_moves(path.target.dim) + 1)
    if n_moves is not None:
        moves = range(as_count(n_moves, "n_moves", 0, MOST_STEPS), int(n_moves) + 1)
    run = smc_record(path, smc_states(path, n, ess_share, moves, rng), rng)
    if not run.trusted:
        warnings.warn(run.verdict, PmcWarning, stacklevel=2)
    return run
