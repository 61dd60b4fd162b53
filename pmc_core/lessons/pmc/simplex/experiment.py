"""Several PMC runs on one KL surface, each from its own starting α."""

from dataclasses import replace

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.checks import as_simplex
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, part
from pmc_core.lessons.kit.settings import Choice, Preset, Text
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.pmc.setup import PARTICLES, WEIGHTING, PmcSettings, Setup, alpha_text, parse_alpha
from pmc_core.problems.kernel_specs import gaussian_walks
from pmc_core.problems.objective import Objective
from pmc_core.text import numbers_text

MAX_STARTS = 7


def parse_starts(text: str) -> list[FloatArray]:
    starts = [alpha for entry in text.split(";") if (alpha := parse_alpha(entry)) is not None]
    if len(starts) > MAX_STARTS:
        raise PmcError(f"At most {MAX_STARTS} more starts are kept, not {len(starts)}.")
    return starts


class SimplexSettings(PmcSettings):
    n: int = PARTICLES.default(3000)
    weighting: str = WEIGHTING.default("rao-blackwell")
    starts: str = Text(
        "More starts",
        f"Click the simplex, or type shares with semicolons between starts. The last {MAX_STARTS} are kept.",
        parse_starts,
    ).default("")
    style: str = Choice("Surface", "3-d needs WebGL.", {"contours": "Contours", "3d": "3-d"}).default(
        "contours"
    )

    def inactive(self) -> set[str]:
        """Add `style` for two kernels, which have a curve and no surface."""
        return super().inactive() | ({"style"} if len(self.kernel_specs()) == 2 else set())

    def with_start(self, alpha: FloatArray) -> str:
        """Return `starts` with one more, rounded and kept off the edges, since a share of 0 stays 0."""
        alpha = np.maximum(alpha.round(3), 0.001)
        alpha[np.argmax(alpha)] -= alpha.sum() - 1
        return "; ".join(numbers_text(start) for start in [*parse_starts(self.starts), alpha][-MAX_STARTS:])


PRESETS = {
    "two-modes": Preset("Two modes"),
    "every-corner": Preset("From every corner", {"starts": "0.9, 0.05, 0.05; 0.02, 0.8, 0.18"}),
    "d-kernel": Preset(
        "The D-kernel goes nowhere", {"weighting": "d-kernel", "starts": "0.3, 0.3, 0.4; 0.02, 0.8, 0.18"}
    ),
    "douc-2": Preset("Douc et al.: figure 2", {"target": "douc-2", "iterations": 40}),
    "two-kernels": Preset(
        "Two kernels: a curve", {"target": "normal", "kernels": gaussian_walks(0.5, 6), "alpha": "0.95, 0.05"}
    ),
    "ten-kernels": Preset(
        "Ten kernels: a face", {"target": "douc-3", "face": "7, 8, 9", "n": 20_000, "iterations": 5}
    ),
}


class SimplexOutcome(Outcome):
    """The path of α from each start, and its exact limit.

    `runs` and `limits` are (starts, T + 1, D).
    """

    setup: Setup
    weighting: str
    style: str
    objective: Objective
    runs: FloatArray
    limits: FloatArray


def run(settings: SimplexSettings, progress: Progress) -> SimplexOutcome:
    setup, weighting = settings.setup(), settings.weighting
    starts = [
        setup.alpha,
        *(as_simplex(a, "Each start", len(setup.alpha)) for a in parse_starts(settings.starts)),
    ]
    setup.limit(len(starts), weighting)
    objective = setup.objective(weighting)
    runs, limits = [], []
    for index, alpha in enumerate(starts):
        states = replace(setup, alpha=alpha).states(
            weighting, settings.seed, part(progress, index, len(starts))
        )
        runs.append([state.alpha for state in states])
        limits.append(objective.limit_path(weighting, alpha, setup.iterations))
    best = objective.value(objective.criterion.optimum)
    gaps = objective.criterion(np.array(runs)[:, -1]) - best
    arrived = int((gaps < 0.05).sum())
    furthest = "the path"
    if len(starts) > 1:
        furthest = f"{arrived} of {len(starts)} paths are within 0.05 of that value; the furthest"
    text = (
        f"The optimum is α = {alpha_text(objective.criterion.optimum)}, with {objective.label} {best:.3f}. "
        f"After {setup.iterations} iterations, {furthest} is {max(0, gaps.max()):.3f} above it."
    )
    # The D-kernel is meant to fail, so the lesson holds if its paths do not arrive.
    began_there = int((objective.criterion(np.array(starts)) - best < 0.05).sum())
    holds = arrived <= began_there < len(starts) if weighting == "d-kernel" else arrived == len(starts)
    verdict = Verdict(holds, text)
    return SimplexOutcome(
        verdict, setup, weighting, settings.style, objective, np.array(runs), np.array(limits)
    )


EXPERIMENT = Experiment(
    SimplexSettings,
    run,
    PRESETS,
    controls=("target", "weighting"),
    precomputed={"weighting": ("d-kernel", "rao-blackwell")},
)
