"""The few particles of each iteration that are drawn, with all that there is to say of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, safe_log, spread_indices
from pmc_core.samplers.pmc.sampler import PmcState
from pmc_core.samplers.pmc.weightings import WEIGHTINGS
from pmc_core.viz.board import frames_of

# In one frame, and over all frames while that leaves the fewest. They keep a page's download small.
MOST_SHOWN, FEWEST_SHOWN, MOST_IN_ALL = 200, 70, 3200


@dataclass(frozen=True, eq=False)
class Glimpse:
    """Evenly spaced particles of one iteration, so no choice of ours favours the heavy ones.

    `weights` are Nω̄. `logs` has the target's density, each kernel's density and share, and each weighting's
    weight. At the start `logs` is empty, `parents` are NaN and `chosen` is −1.
    """

    points: FloatArray
    parents: FloatArray
    chosen: IntArray
    weights: FloatArray
    copies: IntArray
    logs: dict[str, FloatArray]


def glimpse(state: PmcState, count: int, weighting: str, log_evidence: float) -> Glimpse:
    n = len(state.sample)
    kept = spread_indices(n, count)
    points, weights = state.sample.points[kept], n * state.sample.weights[kept]
    copies = np.bincount(state.survivors, minlength=n)[kept]
    if state.move is None:
        return Glimpse(points, np.full_like(points, np.nan), np.full(len(kept), -1), weights, copies, {})
    parts = {name: getattr(state.move, name)[kept] for name in ("parents", "chosen", "steps", "points")}
    move = replace(state.move, log_target=state.move.log_target[kept] - log_evidence, **parts)
    if "log_kernels" in vars(state.move):  # then they need not be computed again
        vars(move)["log_kernels"] = state.move.log_kernels[:, kept]
    logs = {"target": move.log_target}
    for d, share in enumerate(safe_log(move.alpha)):
        logs |= {f"kernel {d}": move.log_kernels[d], f"share {d}": np.array([share])}
    logs |= {name: WEIGHTINGS[name](move) for name in {"d-kernel", "rao-blackwell", weighting}}
    if weighting == "double-rao-blackwell":
        logs["marginal"] = move.log_marginal_mixture
    return Glimpse(points, move.parents, move.chosen, weights, copies, dict(sorted(logs.items())))


class Glimpses:
    """One for each iteration that gets a frame. `log_evidence` normalises the target's density."""

    def __init__(self, weighting: str, iterations: int, log_evidence: float) -> None:
        self.weighting, self.log_evidence = weighting, log_evidence
        self.frames = frames_of(iterations + 1)
        self.count = int(np.clip(MOST_IN_ALL // len(self.frames), FEWEST_SHOWN, MOST_SHOWN))
        self.seen: list[Glimpse] = []

    def watching(self, states: Iterable[PmcState]) -> Iterator[PmcState]:
        for iteration, state in enumerate(states):
            if iteration in self.frames:
                self.seen.append(glimpse(state, self.count, self.weighting, self.log_evidence))
            yield state
