"""What a run keeps of each iteration's sample, so that long runs stay small."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pmc_core.arrays import FloatArray, read_only, spread_indices
from pmc_core.weights.diagnostics import curve_of_proportions, tail_fit, tail_size
from pmc_core.weights.sample import WeightedSample

CLOUD_SIZE = 500
# Edges for log₁₀(Nω̄): 0 is an average weight. The end bins also hold everything beyond them.
HISTOGRAM_EDGES = np.linspace(-4, 3, 29)
# Denser near 0, where the curve of proportions bends.
PARTICLE_SHARES = np.linspace(0, 1, 41) ** 2


@dataclass(frozen=True, eq=False)
class StepRecord:
    """A sample's size, ESS and evidence, and a thinned cloud. `cloud_weights` are Nω̄, so 1 is average."""

    size: int
    ess: float
    log_evidence: float
    log_evidence_error: float
    cloud: FloatArray
    cloud_weights: FloatArray

    @classmethod
    def of(cls, sample: WeightedSample) -> "StepRecord":
        n, kept = len(sample), spread_indices(len(sample), CLOUD_SIZE)
        cloud = read_only(sample.points[kept]), read_only(n * sample.weights[kept])
        return StepRecord(n, sample.ess, sample.log_evidence, sample.log_evidence_error, *cloud)


@dataclass(frozen=True, eq=False)
class Summary(StepRecord):
    """A record with the mean and the distribution of the weights too, which cost a sort."""

    perplexity: float
    largest_weights: FloatArray
    mean: FloatArray
    weight_histogram: FloatArray
    proportions: FloatArray

    @property
    def pareto_k(self) -> float:
        return tail_fit(self.largest_weights)[0]

    @classmethod
    def of(cls, sample: WeightedSample) -> Self:
        n = len(sample)
        ascending = np.sort(sample.weights)
        below = np.searchsorted(ascending, 10 ** HISTOGRAM_EDGES[1:-1] / n)
        return cls(
            **vars(StepRecord.of(sample)),
            perplexity=sample.perplexity,
            largest_weights=read_only(ascending[-tail_size(n) :].copy()),
            mean=read_only(sample.weights @ sample.points),
            weight_histogram=read_only(np.diff(below, prepend=0, append=n) / n),
            proportions=read_only(curve_of_proportions(ascending, PARTICLE_SHARES)),
        )
