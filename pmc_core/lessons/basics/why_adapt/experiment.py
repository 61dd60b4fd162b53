"""A proposal that depends wildly on the past, and four estimates from the same draws."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.densities.distribution import Distribution
from pmc_core.lessons.basics.proposals_1d import proposal_1d
from pmc_core.lessons.kit.checks import MAX_ERRORS, check_estimate
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, tracked
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.problems import named_problem

ESTIMATORS = {
    "from-the-past": "Plain weights",
    "normalised": "Self-normalised",
    "own-draws": "Refitted first",
    "unweighted": "No weights",
}
PLAIN, NORMALISED, REFITTED, UNWEIGHTED = range(4)
ITERATIONS = 10
SIZES = np.array([3, 6, 12, 24, 48])
# The centre stays within these, which bounds the weights.
CENTRE_BOX = (-3.0, 5.0)
# The upper quartile of Student's t with 3 degrees of freedom.
_QUARTILE = 0.7649
# Each takes draws and their log weights, with a column per rerun, and gives each rerun's next centre.
RULES: dict[str, Callable[[FloatArray, FloatArray], FloatArray]] = {
    "largest": lambda draws, logs: draws.max(axis=0),
    "lightest": lambda draws, logs: 2 - np.take_along_axis(draws, logs.argmin(axis=0)[None], axis=0)[0],
    "mean": lambda draws, logs: (softmax(logs) * draws).sum(axis=0),
}


class WhyAdaptSettings(Settings):
    rule: str = Choice(
        "The next proposal sits on",
        f"It looks at the last iteration's draws, and stays between {CENTRE_BOX[0]:g} and {CENTRE_BOX[1]:g}.",
        {
            "lightest": "The lightest draw's mirror image",
            "largest": "The largest draw",
            "mean": "The weighted mean",
        },
    ).default("lightest")
    n: int = Integer("Draws N", "In each iteration. Few, so that a bias can be seen.", 2, 100).default(6)
    centre: float = Real("First centre", "Of the first proposal.", *CENTRE_BOX).default(-2.0)
    scale: float = Real(
        "Scale", "Of every proposal, a Student distribution with 3 degrees of freedom.", 1, 6
    ).default(3.0)
    runs: int = Integer("Reruns", "A bias is an average over them.", 200, 20_000, 500).default(8000)
    seed: int = SEED.default(1)

    def proposal(self) -> Distribution:
        return proposal_1d("student", self.centre, self.scale)


PRESETS = {
    "perverse": Preset("Flee from the lightest draw"),
    "greedy": Preset("Chase the largest draw", {"rule": "largest"}),
    "sensible": Preset("Follow the weighted mean", {"rule": "mean"}),
}


@dataclass(frozen=True, eq=False)
class Iteration:
    """One iteration of all the reruns.

    Arrays have a column per rerun. `estimates` follow ESTIMATORS.
    """

    centres: FloatArray
    draws: FloatArray
    log_weights: FloatArray
    estimates: FloatArray


class WhyAdaptOutcome(Outcome):
    """The four estimators' results over all reruns.

    `centres`, `draws` and `weights` are the first rerun's, by iteration. `estimates` is by estimator,
    iteration and rerun; `by_size` by estimator, each of SIZES, and rerun.
    """

    settings: WhyAdaptSettings
    truth: float
    centres: FloatArray
    draws: FloatArray
    weights: FloatArray
    estimates: FloatArray
    by_size: FloatArray


def _iteration(centres: FloatArray, n: int, scale: float, rng: np.random.Generator) -> Iteration:
    unit = proposal_1d("student", 0, 1)
    draws = centres + scale * unit.sample(n * len(centres), rng).reshape(n, -1)
    log_target = named_problem("mixture-1d").logpdf(draws.reshape(-1, 1)).reshape(n, -1)
    own_centres = np.median(draws, axis=0)
    own_scales = np.median(np.abs(draws - own_centres), axis=0) / _QUARTILE
    fair, refitted = (
        log_target + np.log(size) - unit.logpdf(((draws - centre) / size).reshape(-1, 1)).reshape(n, -1)
        for centre, size in ((centres, scale), (own_centres, np.maximum(own_scales, scale / 3)))
    )
    shares = (np.exp(fair) / n, softmax(fair), np.exp(refitted) / n, np.full(draws.shape, 1 / n))
    return Iteration(centres, draws, fair, np.sum(np.multiply(shares, draws), axis=1))


def with_errors(estimates: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the mean over the reruns, which are the last axis, and its standard error."""
    return estimates.mean(axis=-1), estimates.std(axis=-1, ddof=1) / np.sqrt(estimates.shape[-1])


def _verdict(by_rerun: FloatArray, truth: float, sd: float) -> Verdict:
    """Check the claim that plain weights are unbiased, and that refitting or self-normalising is not."""
    means, errors = with_errors(by_rerun)
    shown = [f"{mean:.2f} ± {error:.2g}" for mean, error in zip(means, errors.round(3), strict=True)]
    gaps = [
        compare_means(by_rerun[k], np.full(by_rerun.shape[1], truth), paired=True)
        for k in (REFITTED, NORMALISED)
    ]
    text = (
        f"The true mean is {truth:.2f}. At the last iteration plain weights average {shown[PLAIN]}. "
        f"Refitting first gives {shown[REFITTED]}, self-normalising {shown[NORMALISED]}, "
        f"and no weights {shown[UNWEIGHTED]}. "
        f"{gaps[0].sentence('Refitting comes out low', 'Refitting comes out high', 'the mean')} "
        f"{gaps[1].sentence('Self-normalising comes out low', 'Self-normalising comes out high', 'the mean')}"
    )
    warnings = check_estimate("It", means[PLAIN], errors[PLAIN], truth, widest=sd / 4)
    trust = Trust(
        "the plain weighted mean over all the reruns",
        warnings,
        f"It is within {MAX_ERRORS} standard errors of the truth. One rerun alone is far noisier.",
    )
    return Verdict(
        not warnings and any(gap.first_is_lower or gap.first_is_higher for gap in gaps), text, trust
    )


def run(settings: WhyAdaptSettings, progress: Progress) -> WhyAdaptOutcome:
    limit_work((settings.n * ITERATIONS + SIZES.sum()) * settings.runs, "draws × reruns", 1e7)
    rng, problem = np.random.default_rng(settings.seed), named_problem("mixture-1d")
    history, next_centres = [], np.full(settings.runs, settings.centre)
    for _ in tracked(range(ITERATIONS), ITERATIONS, progress):
        history.append(last := _iteration(next_centres, settings.n, settings.scale, rng))
        next_centres = np.clip(RULES[settings.rule](last.draws, last.log_weights), *CENTRE_BOX)
    estimates = np.stack([each.estimates for each in history], axis=1)
    by_size = [_iteration(last.centres, n, settings.scale, rng).estimates for n in SIZES]
    truth = float(problem.mean[0])
    verdict = _verdict(estimates[:, -1], truth, problem.std[0])
    centres = np.array([each.centres[0] for each in history])
    draws = np.array([each.draws[:, 0] for each in history])
    weights = np.exp([each.log_weights[:, 0] for each in history])
    return WhyAdaptOutcome(verdict, settings, truth, centres, draws, weights, estimates, np.stack(by_size, 1))


EXPERIMENT = Experiment(
    WhyAdaptSettings, run, PRESETS, controls=("rule", "n"), precomputed={"n": (2, 6, 20, 100)}
)
