"""One iteration of PMC on six particles, and its average over many repeats."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.doubts import MOST_ERRORS
from pmc_core.lessons.kit.hooks import Experiment
from pmc_core.lessons.kit.outcome import Outcome, Progress
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Preset, Real, Settings, Text
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS
from pmc_core.text import parse_numbers

N, REPEATS, REACH = 6, 5000, 9.0
NAMES = ("near", "far")
# Both are wide enough for the D-kernel's weights to have a finite variance.
SDS = np.array([1.5, 5.0])
WEIGHTINGS = {name: WEIGHTING_LABELS[name] for name in ("d-kernel", "rao-blackwell")}
# The table has three digits, so an answer worked out from it may be this far off.
_ROUNDING = 0.015


def bell(offsets: FloatArray, sd: FloatArray | float = 1.0) -> FloatArray:
    density: FloatArray = np.exp(-((offsets / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
    return density


def _parse_points(text: str) -> FloatArray | None:
    points = np.array(parse_numbers(text, "The new places"))
    if points.size and (points.size != N or np.abs(points).max() > REACH):
        raise PmcError(f"The new places must be {N} numbers from −{REACH:g} to {REACH:g}, or blank.")
    return points if points.size else None


def _parse_answer(text: str) -> float | None:
    """One number, whose decimal mark may be a comma."""
    numbers = parse_numbers(text.replace(",", "."), "Your weight")
    if len(numbers) > 1:
        raise PmcError("Your weight must be one number, such as 0.52.")
    return numbers[0] if numbers else None


@dataclass(frozen=True)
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
        """Each kernel's, along the first axis."""
        return np.array([bell(self.points - self.parents, sd) for sd in SDS])

    def denominators(self, weighting: str) -> FloatArray:
        if weighting == "d-kernel":
            return bell(self.points - self.parents, SDS[self.chosen])
        return np.tensordot(self.alpha, self.densities, 1)

    def weights(self, weighting: str) -> FloatArray:
        return bell(self.points) / self.denominators(weighting)

    def earned(self, weighting: str) -> FloatArray:
        """Each kernel's total weight, summed over the last axis."""
        return np.array([(self.weights(weighting) * (self.chosen == d)).sum(axis=-1) for d in (0, 1)])


@dataclass(frozen=True, eq=False)
class Worked(Outcome):
    """`earnings` is each weighting's weight per particle, by kernel and repeat. `expected` is its mean."""

    settings: HandSettings
    moves: Moves
    earnings: dict[str, FloatArray]
    expected: dict[str, FloatArray]


def six_moves(settings: HandSettings) -> Moves:
    """Rounded, for a calculator. The kernels are dealt out by their shares, so that both appear."""
    rng = np.random.default_rng(settings.seed)
    parents, noise = rng.standard_normal((2, N))
    chosen = (np.arange(N) >= np.clip(round(N * settings.share), 1, N - 1)).astype(int)
    points = _parse_points(settings.points)
    if points is None:
        points = np.clip(parents + SDS[chosen] * noise, -REACH, REACH).round(1)
    return Moves(parents.round(1) + 0, chosen, points + 0, settings.alpha())


def landing(weighting: str, alpha: FloatArray, xs: FloatArray) -> FloatArray:
    """For each kernel and place: the chance of landing there times the weight, with ancestors from π."""
    parents = np.linspace(-8, 8, 321)[:, None]
    rows = []
    for d in (0, 1):
        moves = Moves(parents, np.array(d), xs, alpha)
        terms = bell(parents) * alpha[d] * moves.densities[d] * moves.weights(weighting)
        rows.append(np.trapezoid(terms, parents[:, 0], axis=0))
    return np.array(rows)


def marking(settings: HandSettings) -> str:
    """Whether the student's weight is right, and which slip it looks like if it is not."""
    if (answer := _parse_answer(settings.answer)) is None:
        return ""
    moves, i, weighting = six_moves(settings), settings.particle - 1, settings.weighting
    weights, target, (other,) = moves.weights(weighting), bell(moves.points), WEIGHTINGS.keys() - {weighting}
    worked = f"{target[i]:.3g} ÷ {moves.denominators(weighting)[i]:.3g} = {weights[i]:.3g}"
    slips = {
        f"Right: {worked}.": weights[i],
        f"Not yet: that is the weight with the {WEIGHTINGS[other]} denominator.": moves.weights(other)[i],
        "Not yet: that is upside down. The target's density goes on top.": 1 / weights[i],
        "Not yet: that is its share of all the weight, which comes next.": weights[i] / weights.sum(),
        "Not yet: that is divided by the other kernel.": target[i] / moves.densities[1 - moves.chosen[i], i],
        "Not yet: multiply each kernel's density by its α first.": target[i] / moves.densities[:, i].sum(),
    }
    hint = "its own kernel's q" if weighting == "d-kernel" else "α × q for “near” plus α × q for “far”"
    close = (words for words, value in slips.items() if abs(answer - value) <= _ROUNDING * value)
    return next(close, f"Not yet: divide π by {hint}, both from row {i + 1}.")


def run(settings: HandSettings, progress: Progress) -> Worked:
    rng, alpha, moves = np.random.default_rng([settings.seed, 1]), settings.alpha(), six_moves(settings)
    parents, noise = rng.standard_normal((2, REPEATS, N))
    chosen = (rng.random((REPEATS, N)) > settings.share).astype(int)
    repeats, xs = Moves(parents, chosen, parents + SDS[chosen] * noise, alpha), np.linspace(-8, 8, 161)
    earnings: dict[str, FloatArray] = {name: repeats.earned(name) / N for name in WEIGHTINGS}
    expected = {name: landing(name, alpha, xs).sum(axis=1) * (xs[1] - xs[0]) for name in WEIGHTINGS}
    means = {name: (rows[0].mean(), rows[0].std() / np.sqrt(REPEATS)) for name, rows in earnings.items()}
    plain, blackwell = (
        f"{mean:.3f} ± {error:.3f} (exact: {expected[name][0]:.3f})" for name, (mean, error) in means.items()
    )
    earned = moves.earned(settings.weighting)
    text = (
        f"From α = {settings.share:g}, “near” earns on average {plain} with the D-kernel denominator, and "
        f"{blackwell} with Rao-Blackwell's. These six alone give it {earned[0] / earned.sum():.2f}. "
        f"{marking(settings)}"
    )
    holds = all(abs(mean - expected[name][0]) <= MOST_ERRORS * error for name, (mean, error) in means.items())
    return Worked(Verdict(holds, text.strip()), settings, moves, earnings, expected)


EXPERIMENT = Experiment(
    HandSettings,
    run,
    PRESETS,
    controls=("weighting", "share"),
    precomputed={"weighting": ("d-kernel", "rao-blackwell")},
)
