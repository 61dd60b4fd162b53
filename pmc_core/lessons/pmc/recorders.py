"""Record what the charts show of each iteration: a subset of the particles, and marginal histograms."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, safe_log, spread_indices
from pmc_core.problems.problem import Problem, binned_density
from pmc_core.samplers.pmc.sampler import PmcState
from pmc_core.samplers.pmc.weightings import WEIGHTINGS
from pmc_core.viz.board import frames_of

# Limits on the particles drawn in one frame and over all frames, which keep a page's download small.
MAX_SHOWN, MIN_SHOWN, MAX_IN_ALL = 200, 70, 3200


@dataclass(frozen=True, eq=False)
class ParticleSubset:
    """Evenly spaced particles of one iteration, chosen without regard to their weights.

    `weights` are Nω̄. `logs` has the target's density, each kernel's density and share, and each weighting's
    weight. At the start `logs` is empty, `parents` are NaN and `chosen` is −1.
    """

    points: FloatArray
    parents: FloatArray
    chosen: IntArray
    weights: FloatArray
    copies: IntArray
    logs: dict[str, FloatArray]


def particle_subset(state: PmcState, count: int, weighting: str, log_evidence: float) -> ParticleSubset:
    n = len(state.sample)
    kept = spread_indices(n, count)
    points, weights = state.sample.points[kept], n * state.sample.weights[kept]
    copies = np.bincount(state.survivors, minlength=n)[kept]
    if state.move is None:
        return ParticleSubset(
            points, np.full_like(points, np.nan), np.full(len(kept), -1), weights, copies, {}
        )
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
    return ParticleSubset(points, move.parents, move.chosen, weights, copies, dict(sorted(logs.items())))


class ParticleRecorder:
    """Keeps a subset from each iteration that gets a frame. `log_evidence` normalises the target."""

    def __init__(self, weighting: str, iterations: int, log_evidence: float) -> None:
        self.weighting, self.log_evidence = weighting, log_evidence
        self.frames = frames_of(iterations + 1)
        self.count = int(np.clip(MAX_IN_ALL // len(self.frames), MIN_SHOWN, MAX_SHOWN))
        self.subsets: list[ParticleSubset] = []

    def recording(self, states: Iterable[PmcState]) -> Iterator[PmcState]:
        for iteration, state in enumerate(states):
            if iteration in self.frames:
                self.subsets.append(particle_subset(state, self.count, self.weighting, self.log_evidence))
            yield state


MARGINALS_SHOWN, BINS = 3, 40


class Marginals:
    """Histograms of the first coordinates, one for each iteration."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.edges = [np.linspace(low, high, BINS + 1) for low, high in problem.window[:MARGINALS_SHOWN]]
        self.heights: list[list[FloatArray]] = [[] for _ in self.edges]

    def recording(self, states: Iterable[PmcState]) -> Iterator[PmcState]:
        for state in states:
            for column, edges, heights in zip(state.sample.points.T, self.edges, self.heights, strict=False):
                heights.append(binned_density(column, state.sample.weights, edges))
            yield state
