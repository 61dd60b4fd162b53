"""The three AMIS variants and mixture PMC, rerun on equal budgets."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.beyond.amis_setup import LABELS, AmisSettings
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, part
from pmc_core.lessons.kit.settings import Integer, Preset
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.problems import boxed


class CompareSettings(AmisSettings):
    replicates: int = Integer("Replicates", "Of each sampler. The paper uses 100.", 3, 100).default(10)


PRESETS = {
    "quick": Preset("Banana, small"),
    "doubled": Preset("With the variance doubled", {"inflation": 2}),
    "figure-1-small": Preset("Genetics, small", {"target": "genetics"}),
    "figure-1-full": Preset(
        "Genetics, as in the paper's figure 1", {"target": "genetics", "stages": 45, "replicates": 30}
    ),
}


class AmisRaceOutcome(Outcome):
    """Each sampler's distances from the truth, and its ESS.

    `distances` is (kind of distance, sampler, replicate).
    """

    distances: FloatArray
    ess: FloatArray


def run(settings: CompareSettings, progress: Progress) -> AmisRaceOutcome:
    settings.limit(3 * settings.replicates)
    problem, rng, rows = boxed.boxed(settings.target), np.random.default_rng(settings.seed), []
    for replicate in range(settings.replicates):
        start = settings.start(rng)
        for k, sampler in enumerate(LABELS):
            stage_progress = part(progress, 4 * replicate + k, 4 * settings.replicates)
            *_, last = settings.run(sampler, start, rng, stage_progress)
            rows.append([*problem.distances(last.points, last.sample.weights), last.sample.ess])
    table = np.reshape(rows, (settings.replicates, len(LABELS), -1)).T
    naive, original, modified, _ = np.log(table[2])
    medians = ", ".join(
        f"{median:.3f} for {label[0].lower() + label[1:]}"
        for median, label in zip(np.median(table[2], axis=1), LABELS.values(), strict=True)
    )
    reweighing, variants = compare_means((original + modified) / 2, naive), compare_means(modified, original)
    measure = "log L∞"
    text = (
        f"With {sum(settings.sizes):,} evaluations each, the median L∞ distance is {medians}. Reweighing "
        f"against naive recycling? {reweighing.sentence('Reweighing is ahead', 'Naive is ahead', measure)} "
        f"Modified against original? {variants.sentence('Modified is ahead', 'Original is ahead', measure)}"
    )
    return AmisRaceOutcome(Verdict(reweighing.first_is_lower, text), table[:3], table[3])


EXPERIMENT = Experiment(CompareSettings, run, PRESETS, controls=("target", "replicates"))
