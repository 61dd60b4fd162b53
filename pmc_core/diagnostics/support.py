"""The check that proposals of bounded support cover the target. If they do not, the weights show nothing."""

from collections.abc import Sequence

import numpy as np

from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Elliptical, StudentT
from pmc_core.diagnostics.run import RunWarning
from pmc_core.diagnostics.sample_checks import place
from pmc_core.weights.sample import WeightedSample

_PROBES, _MAX_UNCOVERED = 400, 0.05


def check_support(
    sample: WeightedSample, proposals: Sequence[Distribution], target: CountedTarget
) -> list[RunWarning]:
    """Warn if the target has mass near the sample where every proposal's density is zero.

    It evaluates the target only at probes that are within its bounds and outside the proposals' support.
    """
    if any(isinstance(proposal, Elliptical) for proposal in proposals) or not sample.std().all():
        return []
    # A fixed generator leaves the run's own random numbers alone.
    around = StudentT(sample.mean(), 2 * sample.std() ** 2, 4)
    probes = around.sample(_PROBES, 0)
    probes = probes[((probes > target.bounds[:, 0]) & (probes < target.bounds[:, 1])).all(axis=1)]
    for proposal in proposals:
        probes = probes[proposal.logpdf(probes) == -np.inf] if len(probes) else probes
    if not len(probes) or target.evaluations + len(probes) > target.budget:
        return []
    log_masses = target.unchecked_logpdf(probes) - around.logpdf(probes) - sample.log_evidence
    masses = np.exp(np.minimum(np.where(log_masses < np.inf, log_masses, -np.inf), 50)) / _PROBES
    if masses.sum() <= _MAX_UNCOVERED:
        return []
    text = (
        "The target has mass where the proposal's density is zero, as at "
        f"{place(probes[masses.argmax()], sample)}. Give the proposal a wider support."
    )
    return [RunWarning(text, "unreached-mass", masses.sum(), _MAX_UNCOVERED)]
