"""Metropolis against two importance samplers as the dimension grows, for equal numbers of evaluations."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.diagnostics.run import RunWarning
from pmc_core.lessons.basics.accuracy import check_means, means_grounds
from pmc_core.lessons.basics.mcmc_wins.samplers import by_amis, by_pmc, chain_means
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, part, tracked
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Preset, Settings
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.problems.products import NormalMixtureProduct

LABELS = {"metropolis": "Metropolis", "rao-blackwell": "Random-walk PMC", "diagonal-amis": "Diagonal AMIS"}
TARGETS = {"normal": NormalMixtureProduct(0.0), "humps": NormalMixtureProduct(0.9)}
# With fewer runs, their standard deviation is too noisy to use.
MIN_RUNS = 5
# Up to here the lesson expects PMC to lead, and beyond it the chain.
FEW_DIMENSIONS = 3


class McmcWinsSettings(Settings):
    target: str = Choice(
        "Target",
        "The distribution of each coordinate. Both have mean 0 and sd 1.",
        {"normal": "Standard normal", "humps": "Two humps"},
    ).default("normal")
    dimension: int = Integer("Largest dimension", "Up to six dimensions are tried.", 2, 60).default(30)
    budget: int = Integer("Budget", "Evaluations of the target in one run.", 500, 50_000, 1000).default(3000)
    runs: int = Integer("Runs", "Of each sampler, in each dimension.", 3, 50).default(8)
    seed: int = SEED.default(1)


PRESETS = {
    "fifteen": Preset("Up to 15 dimensions", {"dimension": 15, "budget": 5000, "runs": 6}),
    "thirty": Preset("Up to 30 dimensions"),
    "three": Preset("Up to 3 dimensions", {"dimension": 3, "runs": 30}),
    "two-humps": Preset("A target that no normal distribution fits", {"target": "humps"}),
}


class McmcWinsOutcome(Outcome):
    """Each sampler's errors in each dimension.

    `run_errors` is the RMS error of a run's means, by sampler, dimension and run. `ess` is PMC's and
    `amis_ess` is AMIS's, per stage. `chain_means` are those of the largest dimension.
    """

    dimensions: IntArray
    run_errors: FloatArray
    ess: FloatArray
    amis_ess: FloatArray
    chain_means: FloatArray

    @property
    def errors(self) -> FloatArray:
        """The RMS error over all runs, by sampler and dimension."""
        return _rms(self.run_errors)


def _rms(values: FloatArray) -> FloatArray:
    roots: FloatArray = np.sqrt(np.mean(values**2, axis=-1))
    return roots


def _verdict(dimensions: IntArray, run_errors: FloatArray, means: FloatArray) -> Verdict:
    top, runs, errors = dimensions[-1], len(means), _rms(run_errors)[:, -1]
    about = f"the chain's means in dimension {top}"
    text = (
        f"In dimension {top} the error is {errors[0]:.2g} for the chain, {errors[1]:.2g} for PMC and "
        f"{errors[2]:.2g} for AMIS. "
    )
    if runs < MIN_RUNS:
        advice = f"{runs} runs are too few to measure an error; use {MIN_RUNS} or more."
        too_few = RunWarning(advice, "few-reruns", runs, MIN_RUNS)
        text += f"From {runs} runs each, that is too close to call."
        return Verdict(False, text, Trust(about, [too_few, *check_means(means)]))
    chain, pmc, amis = np.log(run_errors)
    high, recycled = compare_means(chain[-1], pmc[-1]), compare_means(chain[-1], amis[-1])
    ahead, measure = "The chain is ahead", "log error"
    text += (
        f"Chain or PMC? {high.sentence(ahead, 'PMC is ahead', measure)} "
        f"Chain or AMIS? {recycled.sentence(ahead, 'AMIS is ahead', measure)}"
    )
    if top > FEW_DIMENSIONS:
        holds = high.first_is_lower
    else:
        # One error from so few coordinates is very noisy, so the dimensions are pooled.
        low = compare_means(chain.mean(axis=0), pmc.mean(axis=0))
        holds = low.first_is_higher
        text += f" Chain or PMC, over all these dimensions? {low.sentence(ahead, 'PMC is ahead', measure)}"
    return Verdict(holds, text, Trust(about, check_means(means), means_grounds(means)))


def run(settings: McmcWinsSettings, progress: Progress) -> McmcWinsOutcome:
    target, runs, budget = TARGETS[settings.target], settings.runs, settings.budget
    limit_work(budget * runs * settings.dimension, "budget × runs × dimension", 3e7)
    rng = np.random.default_rng(settings.seed)
    dimensions = np.unique(np.geomspace(1, settings.dimension, 6).round().astype(int))
    means = chain_means(target, dimensions, runs, budget, rng, part(progress, 0, 3))
    errors, ess = [np.array([_rms(rows) for rows in means])], []
    for k, sampler in enumerate((by_pmc, by_amis), 1):
        dims = tracked(np.repeat(dimensions, runs), len(dimensions) * runs, part(progress, k, 3))
        results = [sampler(target, int(dim), budget, rng) for dim in dims]
        errors.append(np.reshape([_rms(estimate) for estimate, _ in results], (-1, runs)))
        ess.append(np.reshape([size for _, size in results], (-1, runs)).mean(axis=1))
    run_errors = np.array(errors)
    verdict = _verdict(dimensions, run_errors, means[-1])
    return McmcWinsOutcome(verdict, dimensions, run_errors, ess[0], ess[1], means[-1])


EXPERIMENT = Experiment(
    McmcWinsSettings,
    run,
    PRESETS,
    controls=("target", "dimension"),
    precomputed={"dimension": (2, 6, 15, 30)},
)
