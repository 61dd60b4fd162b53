"""Two ways for an adaptive chain to go wrong, each with its control: a narrow proposal, and true bias."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray, IntArray
from pmc_core.lessons.basics.accuracy import NEAR, check_means, kolmogorov_distances, means_grounds
from pmc_core.lessons.basics.adaptive.posterior import MEAN, SD, cdf, logpdf
from pmc_core.lessons.kit.checks import check_failures
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, part, tracked
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.mcmc import four_states
from pmc_core.mcmc.controlled import CONTROLS as AIMS
from pmc_core.mcmc.controlled import DECAY, controlled
from pmc_core.mcmc.invalid import fitted_normal, frozen_normal, kernel_density
from pmc_core.mcmc.metropolis import Step

LABELS = {
    "fitted-normal": "Fitted normal",
    "kernel-density": "Kernel density",
    "acceptance": "Controlled: acceptance",
    "autocorrelation": "Controlled: autocorrelation",
    "moments": "Controlled: moments",
    "frozen": "First fit, frozen",
    "kept-wide": "Fitted normal, kept wide",
}
FITTED, CONTROLLED, FROZEN, KEPT_WIDE = 0, slice(2, 5), 5, 6
# A chain fails if the Kolmogorov distance from its second half to the posterior exceeds this.
TOLERANCE = 0.25
WIDE_SD = 1.0
# Gains t^(−decay): the first fails Σγ² < ∞, and the last fails Σγ = ∞.
DECAYS = (0.0, DECAY, 1.5)
_TRACED = 6


class AdaptiveSettings(Settings):
    variance: float = Real(
        "Initial variance",
        "Of each chain's first two values, and of a controlled walk's first step.",
        0.01,
        10,
        0.05,
    ).default(0.1)
    offset: float = Real("Start", "How far above the posterior mean the chains begin.", -3, 3).default(1.0)
    steps: int = Integer("Steps", "The kernel density scheme costs their square.", 100, 5000, 200).default(
        800
    )
    chains: int = Integer("Chains", "Of each scheme.", 10, 300, 10).default(50)
    seed: int = SEED.default(1)


PRESETS = {
    "narrow-start": Preset("Initial variance 0.1"),
    "medium-start": Preset("Initial variance 0.5", {"variance": 0.5}),
    "wide-start": Preset("Initial variance 2.5", {"variance": 2.5}),
}


class AdaptiveOutcome(Outcome):
    """The results of each adaptive scheme.

    `moments` has the mean and sd of a chain's second half, and `distances` its distance from the truth, both
    by scheme, length and chain. `shares` is the time that second halves spent in each of the four states, by
    rule, length and chain. `scales` are a few controlled chains' step sizes, by each of DECAYS, step and
    chain.
    """

    lengths: IntArray
    moments: FloatArray
    distances: FloatArray
    shares: FloatArray
    scales: FloatArray

    @property
    def failed(self) -> BoolArray:
        return self.distances > TOLERANCE

    @property
    def failing(self) -> FloatArray:
        shares: FloatArray = self.failed.mean(axis=2)
        return shares


def _schemes(settings: AdaptiveSettings, rng: np.random.Generator) -> list[Iterator[Step]]:
    """Return the chains of each scheme, in the order of LABELS."""
    sd = np.sqrt(settings.variance)
    history = MEAN + settings.offset + sd * rng.standard_normal((2, settings.chains))
    return [
        fitted_normal(logpdf, history, rng),
        kernel_density(logpdf, history, rng),
        *((step for step, _ in controlled(logpdf, history[-1], sd, control, rng)) for control in AIMS),
        frozen_normal(logpdf, history, rng),
        fitted_normal(logpdf, history, rng, WIDE_SD),
    ]


def _scales(settings: AdaptiveSettings, decay: float, rng: np.random.Generator) -> FloatArray:
    starts = np.full(_TRACED, MEAN + settings.offset)
    steps = controlled(logpdf, starts, np.sqrt(settings.variance), "acceptance", rng, decay)
    return np.array([scales for _, scales in islice(steps, settings.steps)])


def _four_state_shares(
    rule: str, lengths: IntArray, chains: int, rng: np.random.Generator, progress: Progress
) -> FloatArray:
    # They start in the target, so any drift from it is the rule's doing.
    states = np.arange(len(four_states.TARGET))
    walk = four_states.four_state_chains(rule, rng.choice(states, chains, p=four_states.TARGET), rng)
    visits = np.array(list(tracked(walk, lengths[-1], progress)))[..., None] == states
    return np.array([visits[length // 2 : length].mean(axis=0) for length in lengths])


def _verdict(failed: BoolArray, means: FloatArray, first_state: FloatArray) -> Verdict:
    """Return the verdict. Columns are chains, and rows follow LABELS (for `first_state`, the RULES)."""
    counts, (last_move, coin_toss, diminishing) = failed.sum(axis=1), first_state
    widened = compare_means(failed[KEPT_WIDE], failed[FITTED])
    frozen = compare_means(failed[FROZEN], failed[FITTED])
    bias, cure = compare_means(last_move, coin_toss), compare_means(diminishing, last_move)
    text = (
        f"Of {failed.shape[1]} fitted-normal chains, {counts[FITTED]} fail. Frozen, {counts[FROZEN]} do. "
        f"{frozen.sentence('Freezing helps', 'Freezing is worse', 'share')} "
        f"Kept wide, {counts[KEPT_WIDE]} do. {widened.sentence('Width helps', 'Width hurts', 'share')} "
        f"State 1 should get {four_states.TARGET[0]:.2f} of the time. Following the last move gives it "
        f"{last_move.mean():.2f} (exact limit {four_states.last_move_limit()[0]:.2f}), a coin toss "
        f"{coin_toss.mean():.2f}, and shrinking gains {diminishing.mean():.2f}."
    )
    narrowness = (widened.first_is_lower or frozen.first_is_higher) and not frozen.first_is_lower
    holds = narrowness and bias.first_is_higher and cure.first_is_lower
    # The worst of the three schemes decides, so that two good ones cannot hide it.
    errors = (means[CONTROLLED] - MEAN) / SD
    far = np.abs(errors) > NEAR
    warnings = [
        *check_failures(
            max(failed[CONTROLLED], key=np.sum), "chains of one scheme are far from the posterior"
        ),
        *check_means(errors[far.sum(axis=1).argmax()]),
    ]
    grounds = f"{counts[CONTROLLED].sum()} of {errors.size} fail. {means_grounds(errors)}"
    return Verdict(holds, text, Trust("the controlled chains on the posterior", warnings, grounds))


def run(settings: AdaptiveSettings, progress: Progress) -> AdaptiveOutcome:
    limit_work(settings.steps**2 * settings.chains, "steps² × chains", 3e9)
    rng, parts = np.random.default_rng(settings.seed), len(LABELS) + len(four_states.RULES)
    lengths, moment_rows, distance_rows = settings.steps * np.arange(1, 17) // 16, [], []
    for k, steps in enumerate(_schemes(settings, rng)):
        chains = np.array(
            [step.points[:, 0] for step in tracked(steps, settings.steps, part(progress, k, parts))]
        )
        halves, levels = [slice(length // 2, length) for length in lengths], cdf(chains)
        moment_rows.append([np.column_stack([chains[h].mean(axis=0), chains[h].std(axis=0)]) for h in halves])
        distance_rows.append([kolmogorov_distances(levels[half]) for half in halves])
    moments, distances = np.array(moment_rows), np.array(distance_rows)
    shares = np.array(
        [
            _four_state_shares(rule, lengths, settings.chains, rng, part(progress, k, parts))
            for k, rule in enumerate(four_states.RULES, len(LABELS))
        ]
    )
    verdict = _verdict(distances[:, -1] > TOLERANCE, moments[:, -1, :, 0], shares[:, -1, :, 0])
    scales = np.array([_scales(settings, decay, rng) for decay in DECAYS])
    return AdaptiveOutcome(verdict, lengths, moments, distances, shares, scales)


EXPERIMENT = Experiment(
    AdaptiveSettings,
    run,
    PRESETS,
    controls=("variance", "steps"),
    precomputed={"variance": (0.01, 0.1, 1, 10)},
)
