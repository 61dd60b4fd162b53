"""Tempered SMC against one jump from the same start, on as many evaluations."""

from collections.abc import Iterator

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.target import as_target
from pmc_core.lessons.beyond.tempering import truth
from pmc_core.lessons.kit.checks import check_estimate, reworded
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.samplers.protocol import run_algorithm
from pmc_core.samplers.smc.moves import Path
from pmc_core.samplers.smc.sampler import ESS_SHARE, Smc, SmcRun, SmcState
from pmc_core.weights.diagnostics import effective_size
from pmc_core.weights.sample import WeightedSample

_BLOCK = 20_000


class TemperingSettings(Settings):
    dimension: int = Integer("Dimension", "The charts show the first two coordinates.", 2, 20).default(10)
    width: float = Real("Width of the right mode", "Its sd. It keeps its mass.", 0.005, 1, 0.005).default(0.6)
    ess_share: float = Real("ESS kept by a step", "Nearer 1, the steps are smaller.", 0.1, 0.9, 0.05).default(
        ESS_SHARE
    )
    x: float = Real("The start's x1", "Its centre.", -6, 6).default(-1.0)
    y: float = Real("The start's x2", "Its centre.", -5, 5).default(1.0)
    n: int = Integer("Particles N", "At each temperature.", 100, 10_000, 500).default(2000)
    seed: int = SEED.default(1)


PRESETS = {
    "ten-dimensions": Preset("Small steps, in 10 dimensions"),
    "plane": Preset("In the plane, one jump will do", {"dimension": 2}),
    "needle": Preset("A needle defeats it", {"width": 0.005}),
}


class TemperingOutcome(Outcome):
    """The arrays are by temperature. `jump` is to the target, and `jump_ess` that of a jump to each."""

    settings: TemperingSettings
    states: list[SmcState]
    run: SmcRun
    jump: WeightedSample
    jump_ess: FloatArray
    log_evidences: FloatArray
    masses: FloatArray


def _verdict(run: SmcRun, jump: WeightedSample, mass: float) -> Verdict:
    """Check the claim that one jump ends with a smaller ESS than any of the small steps."""
    sample, found = run.sample, run.sample.estimate(truth.is_right)
    text = (
        f"In {len(run.ess) - 1} steps the ESS never falls below {run.ess.min():,.0f}. One jump, on the same "
        f"{len(jump):,} evaluations, has an ESS of {jump.ess:,.0f}. Tempering puts log Z at "
        f"{sample.log_evidence:.2f} ± {sample.log_evidence_error:.2f} and the jump at "
        f"{jump.log_evidence:.2f}; the truth is 0."
    )
    misses = [
        *check_estimate("The right mode's mass", found, found.standard_error, mass, widest=0.12),
        *check_estimate("Its log Z", sample.log_evidence, sample.log_evidence_error, 0, widest=0.35),
    ]
    if misses and run.trusted:
        misses[-1] = reworded(misses[-1], f"{misses[-1]} Its own diagnostics see nothing wrong.")
    grounds = f"It puts the right mode's mass, {mass:.2f}, at {found:.2f} ± {found.standard_error:.2f}."
    return Verdict(
        bool(jump.ess < run.ess.min()), text, Trust("the tempered sample", [*misses, *run.warnings], grounds)
    )


def run(settings: TemperingSettings, progress: Progress) -> TemperingOutcome:
    dim, rng = settings.dimension, np.random.default_rng(settings.seed)
    limit_work(
        settings.n * dim**1.5 / (1 - settings.ess_share) ** 0.5, "N × dimension^1.5 ÷ √(1 − ESS kept)", 1e6
    )
    path = Path(as_target(truth.two_modes(settings.width, dim)), truth.start_at(settings.x, settings.y, dim))
    states: list[SmcState] = []

    def keep(each: Iterator[SmcState]) -> Iterator[SmcState]:
        for state in each:
            progress(0.8 * state.temperature**0.5)
            states.append(state)
            yield state

    record = run_algorithm(
        Smc(path.start, settings.n, settings.ess_share), CountedTarget(path.target), rng, keep
    )
    plane, ratios = [], []
    for done in range(0, record.n_evaluations, _BLOCK):
        progress(0.8 + 0.2 * done / record.n_evaluations)
        drawn = path.at(path.start.sample(min(_BLOCK, record.n_evaluations - done), rng))
        plane.append(drawn.points[:, :2].copy())
        ratios.append(drawn.log_ratio)
    jump = WeightedSample(np.vstack(plane), np.concatenate(ratios))
    jump_ess = np.array([effective_size(softmax(power * jump.log_weights)) for power in record.temperatures])
    log_evidences, masses = truth.exact_path(settings.width, settings.x, settings.y, dim, record.temperatures)
    verdict = _verdict(record, jump, masses[-1])
    return TemperingOutcome(
        verdict, settings, states, record, jump, jump_ess, log_evidences, masses, sample=record.sample
    )


EXPERIMENT = Experiment(
    TemperingSettings,
    run,
    PRESETS,
    controls=("dimension", "width"),
    precomputed={"width": (0.02, 0.1, 0.6), "dimension": (2, 10, 20)},
)
