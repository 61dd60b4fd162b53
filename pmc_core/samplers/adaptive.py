"""What an adaptive run yields at each stage, and what it keeps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, read_only
from pmc_core.densities.distribution import Distribution
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.sample import WeightedSample, normalise


@dataclass(frozen=True, eq=False)
class Stage:
    """The output if the run stopped here, the proposal just used, and the one fitted for the next stage."""

    points: FloatArray
    log_weights: FloatArray
    proposal: Distribution
    fitted: Distribution
    notes: Sequence[str]


@dataclass(frozen=True, eq=False)
class AdaptiveRun:
    """`proposals[0]` is the start and `proposals[t]` follows stage t. `notes` records every repair."""

    sample: WeightedSample
    proposals: tuple[Distribution, ...]
    ess: FloatArray
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"AdaptiveRun({len(self.ess)} stages, {len(self.notes)} notes, {self.sample!r})"


def record(stages: Iterable[Stage], names: Sequence[str]) -> AdaptiveRun:
    proposals, sizes, notes = [], [], []
    for number, stage in enumerate(stages, 1):
        proposals.append(stage.proposal)
        sizes.append(effective_size(normalise(stage.log_weights)[0]))
        notes += [f"Stage {number}: {note}" for note in stage.notes]
    sample = WeightedSample(stage.points, stage.log_weights, names=names)
    return AdaptiveRun(sample, (*proposals, stage.fitted), read_only(np.array(sizes)), tuple(notes))
