"""The state and the result that AMIS and mixture PMC share. Both refit their proposal at every stage."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.diagnostics.run import Run
from pmc_core.samplers.protocol import Sampler
from pmc_core.weights.sample import WeightedSample, without_copy


@dataclass(frozen=True, eq=False)
class Stage:
    """A stage's weighted points, the proposal that it used, and the one fitted for the next stage."""

    points: FloatArray
    log_weights: FloatArray
    names: tuple[str, ...]
    proposal: Distribution
    fitted: Distribution
    notes: Sequence[str]

    @cached_property
    def sample(self) -> WeightedSample:
        return without_copy(self.points, self.log_weights, self.names)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AdaptiveRun(Run):
    """`proposals[0]` is the start, and `proposals[t]` follows stage t."""

    proposals: tuple[Distribution, ...]


AnyStage = TypeVar("AnyStage", bound=Stage)


class AdaptiveSampler(Sampler[AnyStage, AdaptiveRun]):
    def record(self, state: AnyStage) -> dict[str, Any]:
        return super().record(state) | {"proposals": state.proposal, "notes": state.notes}

    def result(self, state: AnyStage, /, **fields: Any) -> AdaptiveRun:
        notes = [f"Stage {k}: {note}" for k, each in enumerate(fields.pop("notes"), 1) for note in each]
        proposals = (*fields.pop("proposals"), state.fitted)
        return AdaptiveRun(state.sample, proposals=proposals, notes=tuple(notes), **fields)
