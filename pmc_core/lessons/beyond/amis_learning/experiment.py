"""Modified AMIS exactly as Marin et al.'s theorems have it, under three schedules of sample sizes."""

from collections.abc import Iterator

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.densities.distribution import Distribution
from pmc_core.lessons.basics.accuracy import check_means, means_grounds
from pmc_core.lessons.basics.proposals_1d import proposal_1d
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, part, tracked
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.problems import named_problem

SCHEDULES = {"constant": "Constant", "linear": "Linear", "quadratic": "Quadratic"}
POWERS = dict(zip(SCHEDULES, range(3), strict=True))


class LearningSettings(Settings):
    stages: int = Integer("Stages T", "Of every run.", 8, 60).default(16)
    n: int = Integer("First size", "Stage t draws this many times 1, t or t².", 2, 100).default(5)
    centre: float = Real("First centre", "The parameter θ at the start.", -6, 8).default(-4.0)
    scale: float = Real(
        "Scale", "Of every proposal, a Student distribution with 3 degrees of freedom.", 1, 6
    ).default(2.5)
    runs: int = Integer("Runs", "Of each schedule.", 10, 300, 10).default(40)
    seed: int = SEED.default(1)

    def proposal(self) -> Distribution:
        return proposal_1d("student", self.centre, self.scale)

    def sizes(self, schedule: str) -> IntArray:
        return self.n * np.arange(1, self.stages + 1) ** POWERS[schedule]


PRESETS = {
    "sixteen-stages": Preset("Sixteen stages"),
    "forty-stages": Preset("Forty stages", {"stages": 40, "n": 2, "runs": 20}),
    "poor-scale": Preset("A proposal that is too narrow", {"scale": 1}),
}


class LearningOutcome(Outcome):
    """The runs under each schedule of sizes.

    `centres` has the parameter after each stage, and `recycled` the estimate of the mean, both by schedule,
    stage and run. `spread` is the exact sd of one draw's term in the update, at the best parameter.
    """

    settings: LearningSettings
    truth: float
    spread: float
    centres: FloatArray
    recycled: FloatArray


def stages(
    settings: LearningSettings, sizes: IntArray, rng: np.random.Generator
) -> Iterator[tuple[FloatArray, FloatArray]]:
    """Yield the update (4) and the estimate (3) of Algorithm 1 with h(x) = x, for all runs at once."""
    target, step, runs = named_problem("mixture-1d"), proposal_1d("student", 0, settings.scale), settings.runs

    def density(points: FloatArray, centres: FloatArray) -> FloatArray:
        return np.exp(step.logpdf((points - centres).reshape(-1, 1))).reshape(points.shape)

    draws, terms, mixture = np.zeros((3, sizes.sum(), runs))
    centres = [np.full(runs, settings.centre)]
    for size, end in zip(sizes, sizes.cumsum(), strict=True):
        new = slice(end - size, end)
        draws[new] = centres[-1] + step.sample(size * runs, rng).reshape(size, runs)
        terms[new] = draws[new] * np.exp(target.logpdf(draws[new].reshape(-1, 1))).reshape(size, runs)
        mixture[: end - size] += size * density(draws[: end - size], centres[-1])
        mixture[new] = sum(
            count * density(draws[new], each) for count, each in zip(sizes, centres, strict=False)
        )
        centres.append((terms[new] / density(draws[new], centres[-1])).mean(axis=0))
        yield centres[-1], (terms[:end] / mixture[:end]).sum(axis=0)


def _verdict(learnt: FloatArray, recycled: FloatArray, sd: float) -> Verdict:
    """Check the claim that growing sizes bring θ closer than constant ones. Both arrays hold errors."""
    constant, linear, quadratic = np.median(np.abs(learnt), axis=1)
    logs = np.log(np.abs(learnt))
    growing, faster = compare_means(logs[1], logs[0]), compare_means(logs[2], logs[1])
    outputs = ", ".join(f"{error:.2g}" for error in np.median(np.abs(recycled), axis=1))
    text = (
        f"The last θ is typically off by {constant:.2g} with constant sizes, {linear:.2g} with linear ones "
        f"and {quadratic:.2g} with quadratic ones. The recycled estimates are off by {outputs}. "
        f"{growing.sentence('Linear beats constant', 'Constant beats linear', 'log error')} "
        f"{faster.sentence('Quadratic beats linear', 'Linear beats quadratic', 'log error')}"
    )
    errors = recycled[-1] / sd
    trust = Trust("the recycled estimate with quadratic sizes", check_means(errors), means_grounds(errors))
    return Verdict(compare_means(logs[2], logs[0]).first_is_lower, text, trust)


def run(settings: LearningSettings, progress: Progress) -> LearningOutcome:
    draws = settings.sizes("quadratic").sum() * settings.runs
    limit_work(draws, "the quadratic schedule's draws × runs", 5e6)
    rng, problem = np.random.default_rng(settings.seed), named_problem("mixture-1d")
    histories = [
        list(tracked(stages(settings, settings.sizes(name), rng), settings.stages, part(progress, k, 3)))
        for k, name in enumerate(SCHEDULES)
    ]
    centres, recycled = np.moveaxis(np.array(histories), 2, 0)
    truth, xs = float(problem.mean[0]), np.linspace(-15, 20, 1401)
    best = proposal_1d("student", truth, settings.scale)
    squares = xs**2 * np.exp(2 * problem.logpdf(xs[:, None]) - best.logpdf(xs))
    spread = float(np.sqrt(np.trapezoid(squares, xs) - truth**2))
    verdict = _verdict(centres[:, -1] - truth, recycled[:, -1] - truth, problem.std[0])
    return LearningOutcome(verdict, settings, truth, spread, centres, recycled)


EXPERIMENT = Experiment(
    LearningSettings, run, PRESETS, controls=("stages", "n"), precomputed={"n": (2, 5, 20)}
)
