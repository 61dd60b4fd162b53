"""The experts propose in every direction, so the state must have a density in every direction."""

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray
from pmc_core.densities.flatness import columns, in_flat_directions, typical_gaps
from pmc_core.errors import PmcError
from pmc_core.filtering.model import FilterStep

_MIN_TRIALS, _TRIALS_PER_COORDINATE = 64, 8
# Two draws may be equal by rounding. This many are an atom.
_ATOM = 3


def require_noise(step: FilterStep) -> None:
    """Move one ancestor many times, and raise if the model's draws or density leave a direction out."""
    dim = step.initial.dim
    n = max(_MIN_TRIALS, _TRIALS_PER_COORDINATE * dim)
    previous = np.tile(step.ancestors[step.weights.argmax()], (n, 1))
    # A stream of its own, so that the check leaves the run's draws as they are.
    states = step.prior_draws(previous, np.random.default_rng(0))
    ordered = np.sort(states, axis=0)
    _refuse(step, ordered[0] == ordered[-1], "there is no noise in {}")
    repeated = (ordered[_ATOM - 1 :] == ordered[: 1 - _ATOM]).any(axis=0)
    _refuse(step, repeated, "some values of {} come up again and again")
    _refuse(step, in_flat_directions(states), "there is no noise in a combination of {}")
    ignored, pinned = _responses(step, previous, states, typical_gaps(states))
    _refuse(step, ignored, "the density takes no account of {}")
    _refuse(step, pinned, "the density is zero at the least change in {}")


def _responses(
    step: FilterStep, previous: FloatArray, states: FloatArray, spreads: FloatArray
) -> tuple[BoolArray, BoolArray]:
    """Return the coordinates that the density ignores, and those that cannot move at all.

    These are functions of the others, such as a square, which no linear test finds.
    """
    few, dim = 16, len(spreads)
    previous, states = previous[:few], states[:few]
    shifts = np.vstack([np.zeros(dim), *(np.diag(size * spreads) for size in (1e3, -1e3, 1e-2, -1e-2))])
    shifted = (states + shifts[:, None]).reshape(-1, dim)
    with np.errstate(all="ignore"):
        logs = step.unchecked_log_prior(np.tile(previous, (len(shifts), 1)), shifted).reshape(-1, few)
    far, near = logs[1:].reshape(2, 2, dim, few)
    return (far == logs[0]).all(axis=(0, 2)), (near == -np.inf).all(axis=(0, 2))


def _refuse(step: FilterStep, faulty: BoolArray, fault: str) -> None:
    if not faulty.any():
        return
    density = "an initial density" if step.is_first else "a transition density"
    raise PmcError(
        f"The experts need {density} in every coordinate of the state, but {fault.format(columns(faulty))}. "
        'Use proposal="bootstrap", or take what has no noise out of the state.'
    )
