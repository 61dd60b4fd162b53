"""One PMC run with everything open to change, checked against the truth."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.pmc import playground_setup
from pmc_core.lessons.pmc.playground_setup import PlaygroundSettings
from pmc_core.lessons.pmc.recorders import Marginals, ParticleRecorder
from pmc_core.lessons.pmc.setup import MAIN_WEIGHTINGS, Setup, alpha_text, too_few_to_learn
from pmc_core.problems.objective import Objective
from pmc_core.samplers.pmc.sampler import PmcRun

# A mixture counts as optimal within this much KL of the optimum, or this fraction of its variance.
_NO_GAP = 0.02


class PlaygroundOutcome(Outcome):
    setup: Setup
    weighting: str
    objective: Objective
    run: PmcRun
    limit: FloatArray
    marginals: Marginals
    recorder: ParticleRecorder


def run(settings: PlaygroundSettings, progress: Progress) -> PlaygroundOutcome:
    setup, weighting = settings.setup(), settings.weighting
    setup.limit(1, weighting)
    objective = setup.objective(weighting, settings.criterion, settings.h)
    marginals = Marginals(setup.problem)
    sampler = setup.sampler(weighting, settings.criterion, settings.h)
    recorder = setup.recorder(weighting)
    result = setup.run(
        sampler, settings.seed, progress, lambda states: recorder.recording(marginals.recording(states))
    )
    limit = objective.limit_path(weighting, setup.alpha, setup.iterations)
    values = objective.criterion(np.array([setup.alpha, result.alphas[-1], objective.criterion.optimum]))
    # Quadrature can leave a divergence of zero slightly negative.
    start, end, best = np.maximum(values, 0).round(4 if settings.criterion != "variance" else 12)
    # PMC has learnt if it closed half of the gap to the optimum, or if almost no gap is left.
    slack = _NO_GAP * (best if settings.criterion == "variance" else 1)
    learnt = end - best <= max(0.5 * (start - best), slack)
    text = (
        f"α ended at {alpha_text(result.alphas[-1])}, and the {objective.label} went from {start:.3g} to "
        f"{end:.3g}; the best possible is {best:.3g}.{objective.caveat(result.alphas[[0, -1]])}"
    )
    if not learnt:
        text += " So α ended on a worse mixture." if end > start else " That is under half of the way."
    elif unlearnt := too_few_to_learn(result):
        text += f" {unlearnt}"
    verdict = Verdict(bool(learnt and not too_few_to_learn(result)), text, setup.trust(weighting, result))
    return PlaygroundOutcome(
        verdict, setup, weighting, objective, result, limit, marginals, recorder, sample=result.sample
    )


EXPERIMENT = Experiment(
    PlaygroundSettings,
    run,
    playground_setup.PRESETS,
    controls=("target", "formula", "bounds", "data", "example", "weighting", "kernels"),
    precomputed={"weighting": [*MAIN_WEIGHTINGS]},
)
