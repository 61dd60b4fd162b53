"""The three AMIS variants and mixture PMC: one run watched closely, and many on equal budgets."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pmc_core.amis.logistic import logistic_start
from pmc_core.amis.loop import amis_stages
from pmc_core.amis.mixture_pmc import mixture_stages
from pmc_core.amis.record import Stage
from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Gaussian, StudentT
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.truncated import TruncatedGaussian
from pmc_core.experiments.outcome import Outcome, Progress, Verdict, limit_work, part, tracked
from pmc_core.experiments.problems import boxed
from pmc_core.experiments.settings import SEED, Choice, Integer, Preset, Real, Settings
from pmc_core.weights.diagnostics import PARETO_ALARM
from pmc_core.weights.sample import WeightedSample, normalise
from pmc_core.weights.summary import Summary

LABELS = {"naive": "Naive", "original": "Original", "modified": "Modified", "mixture-pmc": "Mixture PMC"}
FOLLOWED, MOST_MIXTURE_ITERATIONS = 500, 8
_GROWTH = {"linear": 1, "constant": 0, "quadratic": 2}


@dataclass(frozen=True)
class AmisSettings(Settings):
    target: str = Choice(
        "Target", "Each lives on a box, where quadrature gives the truth.", boxed.LABELS, leading=True
    ).default("banana-2")
    family: str = Choice(
        "Proposal",
        "The paper's is truncated to the box, and has no correlations. Mixture PMC never truncates.",
        {
            "truncated": "Truncated Gaussian",
            "gaussian": "Gaussian",
            "student": "Student, 3 df",
            "logistic": "Logistic start, then Student",
        },
    ).default("truncated")
    stages: int = Integer("Stages T", "The paper uses 45.", 2, 60).default(12)
    n: int = Integer("First size N", "Draws in the first stage.", 20, 5000, 50).default(100)
    growth: str = Choice(
        "Later sizes", "Draws in stage t.", {"linear": "N t", "constant": "N", "quadratic": "N t²"}
    ).default("linear")
    inflation: float = Real(
        "Inflate the variance", "Multiplies each covariance that AMIS fits.", 1, 4
    ).default(1.0)
    components: int = Integer("Components", "Of mixture PMC.", 1, 10, folded=True).default(5)
    seed: int = SEED.default(1)

    @property
    def sizes(self) -> list[int]:
        return [self.n * t ** _GROWTH[self.growth] for t in range(1, self.stages + 1)]

    def limit(self, runs: int) -> None:
        limit_work(sum(self.sizes), "the number of draws in a run", 500_000)
        limit_work(
            (sum(self.sizes) + 5000) * self.stages * runs * (2 + boxed.boxed(self.target).target.dim),
            "draws × stages × runs × dimension",
            2.5e9,
        )

    def start(self, rng: np.random.Generator) -> Distribution:
        target = boxed.boxed(self.target).target
        centre, variances = target.bounds.mean(axis=1), (np.ptp(target.bounds, axis=1) / 4) ** 2
        if self.family == "logistic":
            return logistic_start(target, n_particles=500, seed=rng)
        if self.family == "truncated":
            return TruncatedGaussian(centre, variances, target.bounds)
        return Gaussian(centre, variances) if self.family == "gaussian" else StudentT(centre, variances, 3)

    def run(
        self, sampler: str, start: Distribution, rng: np.random.Generator, progress: Progress
    ) -> Iterator[Stage]:
        target = boxed.boxed(self.target).target
        if sampler != "mixture-pmc":
            return tracked(
                amis_stages(target, start, self.sizes, sampler, self.inflation, rng), self.stages, progress
            )
        # It keeps only its last iteration, so it spends the same budget on fewer, larger ones.
        iterations, variances = (
            min(self.stages, MOST_MIXTURE_ITERATIONS),
            (np.ptp(target.bounds, axis=1) / 4) ** 2,
        )
        shape = (
            Gaussian(0 * variances, variances)
            if self.family in {"truncated", "gaussian"}
            else StudentT(0 * variances, variances, 3)
        )
        centres = (start.sample(self.components, rng) + target.bounds.mean(axis=1)) / 2
        mixture = Mixture(
            np.full(len(centres), 1 / len(centres)),
            [shape.with_parameters(centre, variances) for centre in centres],
        )
        return tracked(
            mixture_stages(target, mixture, sum(self.sizes) // iterations, rng), iterations, progress
        )


@dataclass(frozen=True)
class WatchSettings(AmisSettings):
    sampler: str = Choice("Sampler", "Three variants of AMIS, or mixture PMC.", LABELS, leading=True).default(
        "modified"
    )

    def matters(self, name: str) -> bool:
        return name != ("inflation" if self.sampler == "mixture-pmc" else "components")


@dataclass(frozen=True)
class CompareSettings(AmisSettings):
    replicates: int = Integer("Replicates", "Of each sampler. The paper uses 100.", 3, 100).default(10)


WATCH_PRESETS = {
    "recycling": Preset("AMIS on the banana"),
    "mixture": Preset("Mixture PMC bends with it", {"sampler": "mixture-pmc", "n": 200}),
    "genetics": Preset("Genetics, at the paper's size", {"target": "genetics", "stages": 45}),
    "logistic": Preset("The logistic start", {"family": "logistic"}),
}
COMPARE_PRESETS = {
    "quick": Preset("Banana, small"),
    "doubled": Preset("With the variance doubled", {"inflation": 2}),
    "figure-1-small": Preset("Genetics, small", {"target": "genetics"}),
    "figure-1-full": Preset(
        "Genetics, as in the paper's figure 1", {"target": "genetics", "stages": 45, "replicates": 30}
    ),
}


@dataclass(frozen=True, eq=False)
class Watched(Outcome):
    """By stage. `cloud` follows the same draws in AMIS, and `cloud_weights` are NaN until each is made."""

    problem: boxed.Boxed
    sampler: str
    proposals: list[Distribution]
    history: list[Summary]
    cloud: FloatArray
    cloud_weights: FloatArray
    first_batch: FloatArray
    masses: FloatArray


def watch(settings: WatchSettings, progress: Progress) -> Watched:
    settings.limit(1)
    problem, rng, total = (
        boxed.boxed(settings.target),
        np.random.default_rng(settings.seed),
        sum(settings.sizes),
    )
    # Denser at the start, so that the first stages are seen too.
    followed = np.unique(((total - 1) * np.linspace(0, 1, FOLLOWED) ** 2).astype(int))
    proposals, history, weights, first_batch, masses, notes = [], [], [], [], [], 0
    for stage in settings.run(settings.sampler, settings.start(rng), rng, progress):
        sample = WeightedSample(stage.points, stage.log_weights, names=problem.target.names)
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
        f"The fit needed {notes} repair{'' if notes == 1 else 's'} on the way."
    )
    if sample.pareto_k > PARETO_ALARM:
        text += f" A k̂ above {PARETO_ALARM} says that the proposal's tails are too light for this target."
    verdict = Verdict(bool(worst < 0.15), text)
    return Watched(
        verdict,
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


@dataclass(frozen=True, eq=False)
class Compared(Outcome):
    """`distances` is (kind of distance, sampler, replicate)."""

    distances: FloatArray
    ess: FloatArray


def lead(errors: FloatArray, others: FloatArray) -> float:
    """By how many standard errors the first errors are smaller, on a log scale."""
    logs = np.log([errors, others])
    return float(np.diff(logs.mean(axis=1))[0] / np.sqrt(logs.var(axis=1, ddof=1).sum() / len(errors)))


def compare(settings: CompareSettings, progress: Progress) -> Compared:
    settings.limit(3 * settings.replicates)
    problem, rng, rows = boxed.boxed(settings.target), np.random.default_rng(settings.seed), []
    for replicate in range(settings.replicates):
        start = settings.start(rng)
        for k, sampler in enumerate(LABELS):
            *_, last = settings.run(
                sampler, start, rng, part(progress, 4 * replicate + k, 4 * settings.replicates)
            )
            weights = normalise(last.log_weights)[0]
            rows.append([*problem.distances(last.points, weights), 1 / (weights @ weights)])
    table = np.reshape(rows, (settings.replicates, len(LABELS), -1)).T
    medians, ahead = np.median(table[2], axis=1), lead(table[2, 2], table[2, 1])
    order = (
        "too close to rank"
        if abs(ahead) < 2.5
        else f"apart, with {'modified' if ahead > 0 else 'original'} ahead"
    )
    text = (
        f"With {sum(settings.sizes):,} evaluations each, the median L∞ distance is "
        + ", ".join(
            f"{median:.3f} for {label[0].lower() + label[1:]}"
            for median, label in zip(medians, LABELS.values(), strict=True)
        )
        + f". Original and modified are {order}; the paper puts modified ahead."
    )
    return Compared(Verdict(bool(medians[0] > medians[1:3].min()), text), table[:3], table[3])
