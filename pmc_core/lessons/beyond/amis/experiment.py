"""One run of an AMIS variant or of mixture PMC, recorded stage by stage."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.lessons.beyond.amis_setup import LABELS, AmisSettings
from pmc_core.lessons.kit import checks
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress
from pmc_core.lessons.kit.settings import Choice, Preset
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.problems import boxed
from pmc_core.text import counted
from pmc_core.weights.summary import Summary

FOLLOWED = 500
# The proposal has found the target if no probability is off by more than this.
_NEAR = 0.15


class AmisRunSettings(AmisSettings):
    sampler: str = Choice("Sampler", "Three variants of AMIS, or mixture PMC.", LABELS).default("modified")

    def matters(self, name: str) -> bool:
        idle = "inflation" if self.sampler == "mixture-pmc" else "components"
        return name != idle and super().matters(name)


PRESETS = {
    "covering": Preset("A proposal that covers the banana", {"family": "student", "inflation": 2, "n": 200}),
    "recycling": Preset("The paper's proposal misses its arms"),
    "mixture": Preset("Mixture PMC bends with it", {"sampler": "mixture-pmc", "n": 200}),
    "genetics": Preset("Genetics, at the paper's size", {"target": "genetics", "stages": 45}),
    "logistic": Preset("The logistic start", {"family": "logistic"}),
}


class AmisOutcome(Outcome):
    """The record of one run.

    The arrays are by stage. `cloud` follows the same draws in AMIS, and `cloud_weights` are NaN until each is
    made.
    """

    settings: AmisRunSettings
    problem: boxed.Boxed
    sampler: str
    proposals: list[Distribution]
    history: list[Summary]
    cloud: FloatArray
    cloud_weights: FloatArray
    first_batch: FloatArray
    masses: FloatArray


def run(settings: AmisRunSettings, progress: Progress) -> AmisOutcome:
    settings.limit(1)
    problem = boxed.boxed(settings.target)
    rng = np.random.default_rng(settings.seed)
    total = sum(settings.sizes)
    # Denser at the start, so that the first stages are seen too.
    followed = np.unique(((total - 1) * np.linspace(0, 1, FOLLOWED) ** 2).astype(int))
    proposals, history, weights, first_batch, masses, notes = [], [], [], [], [], 0
    for stage in settings.run(settings.sampler, settings.start(rng), rng, progress):
        sample = stage.sample
        proposals.append(stage.proposal)
        history.append(Summary.of(sample))
        weights.append(np.append(len(sample) * sample.weights, np.nan)[np.minimum(followed, len(sample))])
        first_batch.append(stage.log_weights[: settings.n] - sample.log_evidence)
        masses.append(problem.cell_masses(sample.points, sample.weights))
        notes += len(stage.notes)
    if settings.sampler == "mixture-pmc":
        cloud, weights = np.array([s.cloud[:, :2] for s in history]), [s.cloud_weights for s in history]
    else:
        cloud = sample.points[followed, :2]
    worst = problem.distances(sample.points, sample.weights)[-1]
    text = (
        f"After {total:,} evaluations the ESS is {sample.ess:,.0f}, k̂ is {sample.pareto_k:.2f}, and the "
        f"distribution function is within {worst:.3f} of the truth. "
        f"The fit needed {counted(notes, 'repair')} on the way."
    )
    found = checks.check_against_truth(sample, problem.grid.mean, problem.grid.std)
    name = "mixture PMC's" if settings.sampler == "mixture-pmc" else f"{settings.sampler} AMIS's"
    verdict = Verdict(bool(worst < _NEAR), text, Trust(f"{name} sample", found, checks.grounds(sample)))
    return AmisOutcome(
        verdict,
        settings,
        problem,
        settings.sampler,
        proposals,
        history,
        cloud,
        np.array(weights),
        np.array(first_batch),
        np.array(masses),
        sample=sample,
    )


EXPERIMENT = Experiment(
    AmisRunSettings,
    run,
    PRESETS,
    controls=("sampler", "target"),
    precomputed={"sampler": ("naive", "original", "modified", "mixture-pmc")},
)
