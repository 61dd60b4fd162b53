"""The checks for mass that a run saw on its way, and that its last sample lacks. They cost no evaluations."""

from collections.abc import Sequence

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.counted import CountedTarget
from pmc_core.diagnostics.run import RunWarning
from pmc_core.diagnostics.sample_checks import leverage, place, z_scores
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.summary import StepRecord

# A step's evidence is compared if its ESS is this high. It may exceed the last by this much, and its errors.
_MIN_ESS, _EVIDENCE_SLACK, _STANDARD_ERRORS = 20, 0.05, 4
# The sample is represented by _TYPICAL resampled points. Up to _SUSPECTS evaluated points lie far from those,
# and the weight near each is measured on _NEIGHBOURS resampled points.
_TYPICAL, _SUSPECTS, _NEIGHBOURS = 100, 24, 4000
# A neighbourhood's radius is this many times the largest nearest-neighbour distance among typical points.
_RADIUS = 1.5
# A neighbourhood may hold so many times less weight than its density suggests. What it lacks beyond that,
# times its leverage, may be this share of a typical neighbourhood's weight.
_SHORTFALL, _LARGEST_INFLUENCE = 4, 0.05


def check_earlier_evidence(
    sample: WeightedSample, history: Sequence[StepRecord], source: str = "an earlier step"
) -> list[RunWarning]:
    """Warn if an earlier sample held clearly more mass than this one. The warning calls it `source`."""
    for record in history:
        excess = record.log_evidence - sample.log_evidence
        error = np.hypot(record.log_evidence_error, sample.log_evidence_error)
        if record.ess >= _MIN_ESS and excess > (limit := _EVIDENCE_SLACK + _STANDARD_ERRORS * error):
            text = (
                f"The sampler has lost some mass: its log evidence is {sample.log_evidence:z.2f}, but "
                f"{source} gave {record.log_evidence:z.2f}."
            )
            return [RunWarning(text, "lost-mass", excess, limit)]
    return []


def check_isolated_points(sample: WeightedSample, target: CountedTarget) -> list[RunWarning]:
    """Warn if the target was seen to be high at a point near which the sample has little or no weight."""
    from scipy.spatial.distance import cdist

    def resampled(n: int) -> FloatArray:
        # A fixed generator leaves the run's own random numbers alone.
        chosen = draw_indices(sample.weights, n, "systematic", np.random.default_rng(0))
        return z_scores(sample.points[chosen], sample)

    (points, log_densities), typical = target.evaluated(), np.unique(resampled(_TYPICAL), axis=0)
    if not len(points) or len(typical) < 2:
        return []
    between, every = cdist(typical, typical), 1 + len(points) // 1000
    radius = _RADIUS * np.sort(between, axis=1)[:, 1].max()
    nearest = cdist(typical, (seen := z_scores(points, sample))[::every]).argmin(axis=1)
    log_ratios = log_densities - np.median(log_densities[::every][nearest])
    ratios, leverages = np.exp(np.minimum(log_ratios, 100)), leverage(points, sample)
    influences = ratios * leverages
    # Influence and a few typical points rule most points out, which is much quicker than all the distances.
    far = np.flatnonzero(influences > _LARGEST_INFLUENCE)
    for some in (typical[[between.sum(axis=1).argmin()]], typical[:: 1 + len(typical) // 5], typical):
        far = far[cdist(some, seen[far]).min(axis=0) > radius]
    suspects = far[np.argsort(-influences[far])[:_SUSPECTS]]
    if not len(suspects):
        return []
    nearby_weights = (cdist(seen[suspects], resampled(_NEIGHBOURS)) < radius).mean(axis=1)
    held = nearby_weights / (between < radius).mean()
    lacking = (ratios[suspects] - _SHORTFALL * held) * leverages[suspects]
    if lacking.max() <= _LARGEST_INFLUENCE:
        return []
    where = place(points[suspects[lacking.argmax()]], sample)
    text = f"The sampler has lost some mass: it saw a high density near {where}, but has little weight there."
    return [RunWarning(text, "lost-mass", lacking.max(), _LARGEST_INFLUENCE)]
