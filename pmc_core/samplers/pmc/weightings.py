"""The three ways to weigh a move. They differ only in the denominator."""

from collections.abc import Callable

from pmc_core.arrays import FloatArray
from pmc_core.samplers.pmc.move import Move


def d_kernel_weights(move: Move) -> FloatArray:
    """Return log weights against the one kernel that was used (Douc et al. 2007, section 3.1)."""
    return move.log_target - move.log_chosen_kernel


def rao_blackwell_weights(move: Move) -> FloatArray:
    """Return log weights against the whole mixture (Douc et al. 2007, section 5.1)."""
    return move.log_target - move.log_mixture


def double_rao_blackwell_weights(move: Move) -> FloatArray:
    """Return log weights against every kernel from every parent (Robert's slides, "2xRB")."""
    return move.log_target - move.log_marginal_mixture


WEIGHTINGS: dict[str, Callable[[Move], FloatArray]] = {
    "d-kernel": d_kernel_weights,
    "rao-blackwell": rao_blackwell_weights,
    "double-rao-blackwell": double_rao_blackwell_weights,
}
