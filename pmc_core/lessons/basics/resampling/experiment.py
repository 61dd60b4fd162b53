"""The four resampling schemes on a few weights, with the noise that each adds."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.errors import PmcError
from pmc_core.lessons.basics.resampling.noise import copies_variance, estimate_variance
from pmc_core.lessons.kit.checks import MAX_ERRORS
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, tracked
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Preset, Real, Settings, Text
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.text import parse_numbers
from pmc_core.weights.resampling import SCHEMES, pointed_at

MAX_WEIGHTS, REPEATS = 15, 1000


def parse_weights(text: str) -> FloatArray:
    weights = np.array(parse_numbers(text, "The weights"))
    if not 2 <= len(weights) <= MAX_WEIGHTS or weights.min() < 0 or not weights.any():
        raise PmcError(f"The weights must be 2 to {MAX_WEIGHTS} numbers, none negative and not all zero.")
    weights = weights / weights.max()
    values: FloatArray = weights / float(weights.sum())
    return values


class ResamplingSettings(Settings):
    weights: str = Text("Weights", "One per particle. They need not sum to 1.", parse_weights).default(
        "7, 26, 4, 13, 2, 33, 15"
    )
    n: int = Integer("Pointers", "How many particles are drawn.", 1, 40).default(10)
    h: str = Choice(
        "Function h",
        "The estimate is the average of h over the particles drawn.",
        {"number": "The particle's number", "odd": "1 if odd, 0 if even"},
    ).default("number")
    offset: float = Real(
        "Your comb's offset", "Systematic resampling draws this at random. Here you choose it.", 0, 0.99, 0.01
    ).default(0.5)
    seed: int = SEED.default(1)


PRESETS = {
    "uneven": Preset("Uneven weights"),
    "equal": Preset("Equal weights", {"weights": "1, 1, 1, 1, 1, 1, 1, 1, 1, 1"}),
    "in-step": Preset("Systematic is the worst", {"weights": "3, 1, 3, 1, 3, 1, 3, 1, 3, 1", "h": "odd"}),
}


class ResamplingOutcome(Outcome):
    """The repeats of each resampling scheme.

    Arrays have a row per scheme. `errors` are those of each repeat's estimate. `variances` are the
    estimate's, and `noise` is the summed variance of the copies.
    """

    settings: ResamplingSettings
    weights: FloatArray
    pointers: FloatArray
    copies: IntArray
    noise: FloatArray
    exact_noise: FloatArray
    errors: FloatArray
    exact_variances: FloatArray

    @property
    def variances(self) -> FloatArray:
        values: FloatArray = np.mean(self.errors**2, axis=1)
        return values


def _verdict(errors: FloatArray, exact: FloatArray) -> Verdict:
    """Check the claim that every scheme is unbiased, and only systematic can be noisier than multinomial."""
    squares = dict(zip(SCHEMES, errors**2, strict=True))
    against = {name: compare_means(row, squares["multinomial"]) for name, row in squares.items()}
    centred = bool((np.abs(errors.mean(axis=1)) <= MAX_ERRORS * np.sqrt(exact / REPEATS) + 1e-6).all())
    listed = ", ".join(f"{value:.2g} for {name}" for name, value in zip(SCHEMES, exact, strict=True))
    text = (
        f"The estimate's exact variance is {listed}. Over {REPEATS:,} repeats, "
        f"{'every scheme is right on average' if centred else 'one average is further off than expected'}. "
        "Systematic or multinomial? "
        + against["systematic"].sentence("Systematic is less noisy", "Systematic is noisier", "variance")
    )
    safe = not against["stratified"].first_is_higher and not against["residual"].first_is_higher
    return Verdict(centred and safe, text)


def run(settings: ResamplingSettings, progress: Progress) -> ResamplingOutcome:
    weights, n, rng = parse_weights(settings.weights), settings.n, np.random.default_rng(settings.seed)
    numbers = np.arange(1.0, len(weights) + 1)
    values = numbers % 2 if settings.h == "odd" else numbers
    pointers = np.array(
        [[place(weights, n, rng) for _ in range(REPEATS)] for place in tracked(SCHEMES.values(), 4, progress)]
    )
    copies = (pointed_at(weights, pointers)[..., None] == np.arange(len(weights))).sum(axis=2)
    noise = ((copies - n * weights) ** 2).mean(axis=1).sum(axis=1)
    exact_noise = np.array([copies_variance(name, weights, n) for name in SCHEMES])
    # Rounded, so that a scheme with no noise shows none.
    errors = np.round(copies @ values / n - weights @ values, 12)
    exact = np.array([estimate_variance(name, weights, values, n) for name in SCHEMES])
    return ResamplingOutcome(
        _verdict(errors, exact), settings, weights, pointers, copies, noise, exact_noise, errors, exact
    )


EXPERIMENT = Experiment(
    ResamplingSettings, run, PRESETS, controls=("weights", "n"), precomputed={"n": (3, 5, 10, 20, 40)}
)
