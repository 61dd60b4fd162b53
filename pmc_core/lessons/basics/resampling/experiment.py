"""The four resampling schemes on a few weights, with the noise that each adds."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.outcome import Outcome, Progress, tracked
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Settings, Text
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.text import parse_numbers
from pmc_core.weights.resampling import SCHEMES, pointed_at

MOST_WEIGHTS, REPEATS = 15, 1000


def parse_weights(text: str) -> FloatArray:
    weights = np.array(parse_numbers(text, "The weights"))
    if not 2 <= len(weights) <= MOST_WEIGHTS or weights.min() < 0 or not weights.any():
        raise PmcError(f"The weights must be 2 to {MOST_WEIGHTS} numbers, none negative and not all zero.")
    weights = weights / weights.max()
    values: FloatArray = weights / float(weights.sum())
    return values


@dataclass(frozen=True)
class ResamplingSettings(Settings):
    weights: str = Text("Weights", "One per particle. They need not sum to 1.", parse_weights).default(
        "7, 26, 4, 13, 2, 33, 15"
    )
    n: int = Integer("Pointers", "How many particles are drawn.", 1, 40).default(10)
    seed: int = SEED.default(1)


SETTINGS = ResamplingSettings
PRESETS = {
    "uneven": Preset("Uneven weights"),
    "equal": Preset("Equal weights", {"weights": "1, 1, 1, 1, 1, 1, 1, 1, 1, 1"}),
}


@dataclass(frozen=True, eq=False)
class Pointing(Outcome):
    """Arrays have a row per scheme: pointers and copies by repeat, and the copies' summed variance."""

    weights: FloatArray
    pointers: FloatArray
    copies: IntArray
    noise: FloatArray
    exact_noise: FloatArray


def exact_noise(scheme: str, weights: FloatArray, n: int) -> float:
    """Σ Var(copies of particle i). Each count is a sure part plus independent coin flips."""
    fractions = np.round(n * weights, 9) % 1
    if scheme == "stratified":
        chances = np.diff(np.clip(n * np.append(0, np.cumsum(weights)) - np.arange(n)[:, None], 0, 1))
    elif scheme == "residual":
        missing = round(fractions.sum())
        chances = np.tile(fractions / max(missing, 1), missing)
    else:
        chances = fractions if scheme == "systematic" else np.tile(weights, n)
    return round(float((chances * (1 - chances)).sum()), 9)


def run(settings: ResamplingSettings, progress: Progress) -> Pointing:
    weights, n, rng = parse_weights(settings.weights), settings.n, np.random.default_rng(settings.seed)
    pointers = np.array(
        [[place(weights, n, rng) for _ in range(REPEATS)] for place in tracked(SCHEMES.values(), 4, progress)]
    )
    copies = (pointed_at(weights, pointers)[..., None] == np.arange(len(weights))).sum(axis=2)
    noise = ((copies - n * weights) ** 2).mean(axis=1).sum(axis=1)
    exact = np.array([exact_noise(name, weights, n) for name in SCHEMES])
    bias = np.abs(copies.mean(axis=1) - n * weights).max()
    text = (
        f"Over {REPEATS:,} repeats, every particle's average number of copies is within {bias:.2f} of N × "
        "weight. The noise is "
        + ", ".join(f"{value:.2f} for {name}" for name, value in zip(SCHEMES, noise, strict=True))
        + "."
    )
    return Pointing(Verdict(bool(noise[0] >= noise[1:].max()), text), weights, pointers, copies, noise, exact)
