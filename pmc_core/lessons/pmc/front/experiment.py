"""Failure against success: the D-kernel and Rao-Blackwell weightings on one problem and one seed."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, part
from pmc_core.lessons.kit.settings import Flag, Preset
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.pmc.recorders import ParticleRecorder
from pmc_core.lessons.pmc.setup import MAIN_WEIGHTINGS, PmcSettings, Setup, alpha_text, too_few_to_learn
from pmc_core.problems.kernel_specs import gaussian_walks
from pmc_core.problems.objective import Objective
from pmc_core.samplers.pmc.sampler import PmcRun

BAND_SEEDS = 20


class FrontSettings(PmcSettings):
    bands: bool = Flag(
        f"Overlay {BAND_SEEDS} seeds",
        "Rerun with the next seeds too, and shade where the middle 90% of runs fall.",
    ).default(False)


PRESETS = {
    "two-modes": Preset("Two modes: only one learns"),
    "stays-put": Preset(
        "The D-kernel stays wherever it starts",
        {
            "target": "normal",
            "kernels": gaussian_walks(2, 10, 100),
            "alpha": "0.15, 0.6, 0.25",
            "n": 20_000,
            "iterations": 10,
        },
    ),
    "narrow-kernel-dies": Preset(
        "A narrow kernel dies, which is not learning", {"target": "normal", "n": 20_000, "iterations": 10}
    ),
    "toy-1": Preset("Slides: a mixture finds its own weights", {"target": "mixture-1d"}),
}


@dataclass(frozen=True, eq=False)
class WeightingRuns:
    """One weighting's runs. `alphas` is (seeds, T + 1, D) and `ess` is (seeds, T + 1); `run` is the first."""

    weighting: str
    run: PmcRun
    recorder: ParticleRecorder
    limit: FloatArray
    alphas: FloatArray
    ess: FloatArray

    @property
    def late_ess(self) -> float:
        """The median ESS over the last third of the iterations, and over the seeds."""
        return float(np.median(self.ess[:, -max(1, self.ess.shape[1] // 3) :]))


class FrontOutcome(Outcome):
    setup: Setup
    objective: Objective
    methods: tuple[WeightingRuns, ...]


def run(settings: FrontSettings, progress: Progress) -> FrontOutcome:
    setup = settings.setup()
    seeds = range(settings.seed, settings.seed + (BAND_SEEDS if settings.bands else 1))
    setup.limit(len(MAIN_WEIGHTINGS) * len(seeds))
    objective = setup.objective()
    methods = tuple(
        _weighting_runs(setup, weighting, seeds, part(progress, index, len(MAIN_WEIGHTINGS)))
        for index, weighting in enumerate(MAIN_WEIGHTINGS)
    )
    return FrontOutcome(
        _verdict(setup, objective, *methods), setup, objective, methods, sample=methods[1].run.sample
    )


def _weighting_runs(setup: Setup, weighting: str, seeds: range, progress: Progress) -> WeightingRuns:
    recorder = setup.recorder(weighting)
    first = setup.run(setup.sampler(weighting), seeds[0], part(progress, 0, len(seeds)), recorder.recording)
    rows = [[(*alpha, ess) for alpha, ess in zip(first.alphas, first.ess, strict=True)]]
    for index, seed in enumerate(seeds[1:], 1):
        states = setup.states(weighting, seed, part(progress, index, len(seeds)))
        rows.append([(*state.alpha, state.sample.ess) for state in states])
    table = np.array(rows)
    limit = setup.objective().limit_path(weighting, setup.alpha, setup.iterations)
    return WeightingRuns(weighting, first, recorder, limit, table[..., :-1], table[..., -1])


def _verdict(setup: Setup, objective: Objective, plain: WeightingRuns, blackwell: WeightingRuns) -> Verdict:
    ends = np.array(
        [setup.alpha, plain.run.alphas[-1], blackwell.run.alphas[-1], objective.criterion.optimum]
    )
    start, plain_kl, blackwell_kl, best = np.maximum(objective.criterion(ends), 0)
    learnt, drifted = (kl - best < 0.5 * (start - best) for kl in (blackwell_kl, plain_kl))
    low_ess = too_few_to_learn(blackwell.run)
    holds = bool(learnt and not drifted and start - best > 0.01 and not low_ess)
    if holds:
        headline = "Rao-Blackwell learnt and the D-kernel did not."
    elif low_ess:
        headline = low_ess
    elif start - best <= 0.01:
        headline = "The start is already about the best mixture, so there is little to learn."
    elif learnt:
        headline = "Rao-Blackwell learnt, and this time the D-kernel also ended on a better mixture."
    else:
        headline = "Rao-Blackwell closed less than half of the gap: try a larger N or T, and no zero in α."
    drift = plain.run.alphas[-1] - setup.alpha
    dead = np.flatnonzero((plain.run.alphas[-1] < setup.alpha / 5) & (drift < -0.03))
    if dead.size:
        aside = (
            f" The D-kernel lost “{setup.names[dead[0]]}” through noise in its weights: "
            "as N → ∞ its α does not move."
        )
    elif np.abs(drift).max() > 0.1:
        aside = " The D-kernel's α wandered, which is noise: as N → ∞ it does not move."
    else:
        aside = ""
    return Verdict(
        holds,
        f"{headline} From KL {start:.2f}, Rao-Blackwell reached {blackwell_kl:.2f} at "
        f"α = {alpha_text(ends[2])} "
        f"and the D-kernel {plain_kl:.2f} at {alpha_text(ends[1])}; the best possible is {best:.2f}. "
        f"Their median ESS over the last third is {blackwell.late_ess:,.0f} against "
        f"{plain.late_ess:,.0f}.{aside}",
        setup.trust("rao-blackwell", blackwell.run),
    )


EXPERIMENT = Experiment(
    FrontSettings, run, PRESETS, controls=("n", "bands"), precomputed={"n": (100, 500, 5000, 50_000)}
)
