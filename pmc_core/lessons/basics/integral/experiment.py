"""The area of a normal tail as an average of draws, with and without weights."""

import numpy as np
from scipy.special import ndtr

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Gaussian
from pmc_core.lessons.basics.sobol import DRAWS, sobol_normals
from pmc_core.lessons.kit.checks import MAX_ERRORS, MIN_ESS, check_ess, check_estimate
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, tracked
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.verdict import Trust, Verdict

TARGET = Gaussian(0, 1)


class IntegralSettings(Settings):
    threshold: float = Real("Threshold", "We want the chance of a value above it.", -2, 5).default(1.0)
    centre: float = Real(
        "Centre of the draws", "At 0 they come from the target, and every weight is 1.", -1, 5
    ).default(0.0)
    n: int = Integer("Draws N", "In each run.", 20, 100_000, 500).default(2000)
    runs: int = Integer("Reruns", "They show the typical error.", 20, 1000, 20).default(200)
    draws: str = DRAWS.default("random")
    seed: int = SEED.default(1)

    def proposal(self) -> Distribution:
        return Gaussian(self.centre, 1)

    def moment(self, power: int) -> float:
        """Return the exact mean of a draw's term to this power.

        The term is its weight if it is above the threshold, or else 0.
        """
        shift = (power - 1) * self.centre
        return float(np.exp(power * shift * self.centre / 2) * ndtr(-self.threshold - shift))

    def score_variance(self) -> float:
        return self.moment(2) - self.moment(1) ** 2


PRESETS = {
    "common-event": Preset("A common event"),
    "four-sds": Preset("A rare event defeats it", {"threshold": 4}),
    "aimed": Preset("Aim the draws, and weigh them", {"threshold": 4, "centre": 4}),
    "even-draws": Preset("Sobol points beat the rule", {"draws": "sobol"}),
    "even-but-rare": Preset("Not for a rare event", {"draws": "sobol", "threshold": 4}),
}


class IntegralOutcome(Outcome):
    """The running estimates of the tail area.

    `estimates` is by size and run. `draws` and `weights` are the first run's.
    """

    settings: IntegralSettings
    sizes: IntArray
    estimates: FloatArray
    draws: FloatArray
    weights: FloatArray


def ess_of(weights: FloatArray) -> float:
    """Return the ESS of unnormalised weights, which is 0 if they are all 0."""
    return float(weights.sum() ** 2 / (weights**2).sum()) if weights.any() else 0.0


def _mean_square_margin(settings: IntegralSettings) -> float:
    """Return how far the reruns' mean squared error may be from its exact value by chance."""
    mean, second, third, fourth = map(settings.moment, range(1, 5))
    central = fourth - 4 * mean * third + 6 * mean**2 * second - 3 * mean**4
    n, variance = settings.n, settings.score_variance()
    of_one_run = (central - 3 * variance**2) / n**3 + 2 * (variance / n) ** 2
    return MAX_ERRORS * float(np.sqrt(of_one_run / settings.runs))


def _verdict(settings: IntegralSettings, estimates: FloatArray, scores: FloatArray) -> Verdict:
    """Check the claim that the error is one term's sd over √N, or well below that with Sobol points."""
    truth, hits, n = settings.moment(1), int(np.count_nonzero(scores)), settings.n
    squares, exact, is_sobol = (
        (estimates - truth) ** 2,
        settings.score_variance() / n,
        settings.draws == "sobol",
    )
    measured = float(squares.mean())
    # Sobol points are not independent, so only the reruns show their error.
    error = float(estimates.std(ddof=1) if is_sobol else scores.std() / np.sqrt(n))
    text = (
        f"{hits:,} of the {n:,} draws hit. The estimate is {estimates[0]:.3g} ± {error:.2g}, and the exact "
        f"area is {truth:.3g}. Over {settings.runs:,} reruns the typical error is {measured**0.5:.2g}, and "
        f"the 1/√N rule gives {exact**0.5:.2g}."
    )
    if no_hits := int((estimates == 0).sum()):
        text += f" {no_hits:,} of the reruns saw no hit at all."
    margin = _mean_square_margin(settings)
    if not (is_checked := margin < 3 * exact):
        text += " Here the error comes from draws too rare for these reruns to check the rule."
    holds = is_checked and abs(measured - exact) <= margin
    if is_sobol:
        holds = is_checked and bool(measured + MAX_ERRORS * squares.std() / np.sqrt(len(squares)) < exact / 2)
        text += " Sobol points beat the rule." if holds else " Sobol points show no clear gain."
    ess = ess_of(scores)
    warnings = check_ess(ess, f"Its hits are worth {ess:.0f} equal ones, and an error bar needs {MIN_ESS}.")
    warnings += check_estimate("It", estimates[0], error, truth, widest=truth / 4)
    grounds = f"Its hits are worth {ess:,.0f} equal ones, and it is within its error of the exact area."
    trust = Trust("the first run's estimate", warnings, grounds)
    return Verdict(holds, text, trust)


def run(settings: IntegralSettings, progress: Progress) -> IntegralOutcome:
    limit_work(settings.n * settings.runs, "draws × reruns", 2e7)
    rng, proposal = np.random.default_rng(settings.seed), settings.proposal()
    sizes = np.unique([*range(1, 6), *np.geomspace(7, settings.n, 18).round().astype(int)])
    estimates = np.empty((len(sizes), settings.runs))
    # Backwards, so that the loop ends on the run that is drawn.
    for index in tracked(reversed(range(settings.runs)), settings.runs, progress):
        if settings.draws == "sobol":
            points = settings.centre + sobol_normals(settings.n, 1, rng)
        else:
            points = proposal.sample(settings.n, rng)
        weights = np.exp(TARGET.logpdf(points) - proposal.logpdf(points))
        scores = weights * (points[:, 0] > settings.threshold)
        estimates[:, index] = scores.cumsum()[sizes - 1] / sizes
    verdict = _verdict(settings, estimates[-1], scores)
    return IntegralOutcome(verdict, settings, sizes, estimates, points[:, 0], weights)


EXPERIMENT = Experiment(
    IntegralSettings,
    run,
    PRESETS,
    controls=("threshold", "n"),
    precomputed={"threshold": (0, 1, 2, 3, 4), "n": (200, 2000, 20_000)},
)
