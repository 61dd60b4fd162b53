"""One iteration of PMC on six particles, and its average over many repeats."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.checks import MAX_ERRORS
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Preset, Real, Settings, Text
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.pmc.setup import MAIN_WEIGHTINGS
from pmc_core.text import parse_numbers

N, REPEATS, X_LIMIT = 6, 5000, 9.0
NAMES = ("near", "far")
# Both are wide enough for the D-kernel's weights to have a finite variance.
SDS = np.array([1.5, 5.0])
WEIGHTINGS = MAIN_WEIGHTINGS
# The table has three digits, so an answer worked out from it may be this far off.
_ROUNDING = 0.015


def normal_pdf(offsets: FloatArray, sd: FloatArray | float = 1.0) -> FloatArray:
    density: FloatArray = np.exp(-((offsets / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
    return density


def _parse_points(text: str) -> FloatArray | None:
    points = np.array(parse_numbers(text, "The new places"))
    if points.size and (points.size != N or np.abs(points).max() > X_LIMIT):
        raise PmcError(f"The new places must be {N} numbers from −{X_LIMIT:g} to {X_LIMIT:g}, or blank.")
    return points if points.size else None


def _parse_answer(text: str) -> float | None:
    """Parse one number, whose decimal mark may be a comma, or return None for a blank."""
    numbers = parse_numbers(text.replace(",", "."), "Your weight")
    if len(numbers) > 1:
        raise PmcError("Your weight must be one number, such as 0.52.")
    return numbers[0] if numbers else None


class HandSettings(Settings):
    weighting: str = Choice("Denominator", "What the target's density is divided by.", WEIGHTINGS).default(
        "d-kernel"
    )
    share: float = Real("Share α of “near”", "“far” has the rest.", 0.1, 0.9, 0.05).default(0.5)
    points: str = Text("New places", "Or drag the particles. Blank draws them.", _parse_points).default("")
    particle: int = Integer("Particle to weigh", "Its weight is left for you to work out.", 1, N).default(1)
    answer: str = Text("Your weight", "For that particle, to three digits.", _parse_answer, 40).default("")
    seed: int = SEED.default(1)

    def alpha(self) -> FloatArray:
        return np.array([self.share, 1 - self.share])


PRESETS = {
    "own-kernel": Preset("Divide by its own kernel"),
    "whole-mixture": Preset("Divide by the whole mixture", {"weighting": "rao-blackwell"}),
    "mostly-far": Preset("Start with 80% on “far”", {"share": 0.2}),
}


@dataclass(frozen=True, eq=False)
class Moves:
    """Particles moved from `parents` to `points` by the kernels `chosen`. The arrays broadcast."""

    parents: FloatArray
    chosen: IntArray
    points: FloatArray
    alpha: FloatArray

    @property
    def densities(self) -> FloatArray:
        """Each kernel's density of the move, with the kernels along the first axis."""
        return np.array([normal_pdf(self.points - self.parents, sd) for sd in SDS])

    def denominators(self, weighting: str) -> FloatArray:
        if weighting == "d-kernel":
            return normal_pdf(self.points - self.parents, SDS[self.chosen])
        return np.tensordot(self.alpha, self.densities, 1)

    def weights(self, weighting: str) -> FloatArray:
        return normal_pdf(self.points) / self.denominators(weighting)

    def total_weights(self, weighting: str) -> FloatArray:
        """Return each kernel's total weight, summed over the last axis."""
        return np.array([(self.weights(weighting) * (self.chosen == d)).sum(axis=-1) for d in (0, 1)])


class ByHandOutcome(Outcome):
    """The six moves, and the many repeats of the iteration.

    `mean_weights` has each weighting's weight per particle, by kernel and repeat. `expected` is its mean.
    """

    settings: HandSettings
    moves: Moves
    mean_weights: dict[str, FloatArray]
    expected: dict[str, FloatArray]


def six_moves(settings: HandSettings) -> Moves:
    """Return six moves, rounded for a calculator. Kernels are assigned in proportion, so both appear."""
    rng = np.random.default_rng(settings.seed)
    parents, noise = rng.standard_normal((2, N))
    chosen = (np.arange(N) >= np.clip(round(N * settings.share), 1, N - 1)).astype(int)
    points = _parse_points(settings.points)
    if points is None:
        points = np.clip(parents + SDS[chosen] * noise, -X_LIMIT, X_LIMIT).round(1)
    return Moves(parents.round(1) + 0, chosen, points + 0, settings.alpha())


def weighted_arrival_density(weighting: str, alpha: FloatArray, xs: FloatArray) -> FloatArray:
    """Return the density of arriving at each x by each kernel, times the weight, with ancestors from π."""
    parents = np.linspace(-8, 8, 321)[:, None]
    rows = []
    for d in (0, 1):
        moves = Moves(parents, np.array(d), xs, alpha)
        terms = normal_pdf(parents) * alpha[d] * moves.densities[d] * moves.weights(weighting)
        rows.append(np.trapezoid(terms, parents[:, 0], axis=0))
    return np.array(rows)


def feedback(settings: HandSettings) -> str:
    """Return feedback on the student's weight: that it is right, or which mistake it resembles."""
    if (answer := _parse_answer(settings.answer)) is None:
        return ""
    moves, i, weighting = six_moves(settings), settings.particle - 1, settings.weighting
    weights = moves.weights(weighting)
    target = normal_pdf(moves.points)
    (other,) = WEIGHTINGS.keys() - {weighting}
    worked = f"{target[i]:.3g} ÷ {moves.denominators(weighting)[i]:.3g} = {weights[i]:.3g}"
    candidates = {
        f"Right: {worked}.": weights[i],
        f"Not yet: that is the weight with the {WEIGHTINGS[other]} denominator.": moves.weights(other)[i],
        "Not yet: that is upside down. The target's density goes on top.": 1 / weights[i],
        "Not yet: that is its share of all the weight, which comes next.": weights[i] / weights.sum(),
        "Not yet: that is divided by the other kernel.": target[i] / moves.densities[1 - moves.chosen[i], i],
        "Not yet: multiply each kernel's density by its α first.": target[i] / moves.densities[:, i].sum(),
    }
    hint = "its own kernel's q" if weighting == "d-kernel" else "α × q for “near” plus α × q for “far”"
    close = (words for words, value in candidates.items() if abs(answer - value) <= _ROUNDING * value)
    return next(close, f"Not yet: divide π by {hint}, both from row {i + 1}.")


def run(settings: HandSettings, progress: Progress) -> ByHandOutcome:
    rng, alpha, moves = np.random.default_rng([settings.seed, 1]), settings.alpha(), six_moves(settings)
    parents, noise = rng.standard_normal((2, REPEATS, N))
    chosen = (rng.random((REPEATS, N)) > settings.share).astype(int)
    repeats, xs = Moves(parents, chosen, parents + SDS[chosen] * noise, alpha), np.linspace(-8, 8, 161)
    mean_weights: dict[str, FloatArray] = {name: repeats.total_weights(name) / N for name in WEIGHTINGS}
    expected = {
        name: weighted_arrival_density(name, alpha, xs).sum(axis=1) * (xs[1] - xs[0]) for name in WEIGHTINGS
    }
    means = {name: (rows[0].mean(), rows[0].std() / np.sqrt(REPEATS)) for name, rows in mean_weights.items()}
    plain, blackwell = (
        f"{mean:.3f} ± {error:.3f} (exact: {expected[name][0]:.3f})" for name, (mean, error) in means.items()
    )
    totals = moves.total_weights(settings.weighting)
    text = (
        f"From α = {settings.share:g}, “near” earns on average {plain} with the D-kernel denominator, and "
        f"{blackwell} with Rao-Blackwell's. These six alone give it {totals[0] / totals.sum():.2f}. "
        f"{feedback(settings)}"
    )
    holds = all(abs(mean - expected[name][0]) <= MAX_ERRORS * error for name, (mean, error) in means.items())
    return ByHandOutcome(Verdict(holds, text.strip()), settings, moves, mean_weights, expected)


EXPERIMENT = Experiment(
    HandSettings, run, PRESETS, controls=("weighting", "share"), precomputed={"weighting": [*WEIGHTINGS]}
)
