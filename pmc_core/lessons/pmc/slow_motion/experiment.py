"""One PMC iteration on a few particles."""

from dataclasses import replace

import numpy as np

from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.pmc import playground_setup
from pmc_core.lessons.pmc.playground_setup import PlaygroundSettings
from pmc_core.lessons.pmc.setup import MAIN_WEIGHTINGS, Setup, alpha_text
from pmc_core.samplers.pmc.sampler import PmcState

SLOW_PARTICLES = 36


class SlowMotionOutcome(Outcome):
    setup: Setup
    weighting: str
    state: PmcState


def run(settings: PlaygroundSettings, progress: Progress) -> SlowMotionOutcome:
    """Run one iteration on a few particles, which start as exact draws of the target."""
    setup = settings.setup()
    sampler = setup.sampler(settings.weighting, settings.criterion, settings.h)
    one_iteration = replace(sampler, initial=setup.problem, n=SLOW_PARTICLES, n_steps=1)
    _, state = one_iteration.states(setup.problem.target, np.random.default_rng(settings.seed))
    objective = setup.objective(settings.weighting, settings.criterion, settings.h)
    limit = objective.limit_path(settings.weighting, setup.alpha, 1)[-1]
    text = (
        f"{len(set(state.survivors))} of {SLOW_PARTICLES} particles survived resampling, and α went from "
        f"{alpha_text(setup.alpha)} to {alpha_text(state.alpha)}. Infinitely many particles would take it to "
        f"{alpha_text(limit)}: any difference is noise."
    )
    return SlowMotionOutcome(
        Verdict(True, text, claim=False), setup, settings.weighting, state, sample=state.sample
    )


EXPERIMENT = Experiment(
    PlaygroundSettings,
    run,
    playground_setup.PRESETS,
    controls=("target", "formula", "bounds", "data", "example", "weighting"),
    precomputed={"weighting": [*MAIN_WEIGHTINGS]},
    unused=("n", "iterations", "face"),
)
