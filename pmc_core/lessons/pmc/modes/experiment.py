"""How often single and double Rao-Blackwellisation keep both modes of a posterior."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray
from pmc_core.lessons.kit import checks
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, part, tracked
from pmc_core.lessons.kit.settings import SEED, Integer, Preset
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.lessons.pmc.mixture_setup import OBSERVATIONS, SHARE, MixtureSettings, mixture_kernels
from pmc_core.lessons.pmc.recorders import ParticleRecorder
from pmc_core.lessons.pmc.setup import MAX_PAIRS, MIN_LEARNING_ESS
from pmc_core.problems.mixture_means import MixtureMeans
from pmc_core.samplers.pmc.sampler import PmcState, iterate_pmc
from pmc_core.weights.sample import WeightedSample

WEIGHTINGS = ("rao-blackwell", "double-rao-blackwell")
# A mode counts as kept while it holds this fraction of its true mass.
KEPT = 0.2
# A run fails if its estimate of the second mode's mass is further than this from the truth.
_TOLERANCE = 0.25


class ModesSettings(MixtureSettings):
    share: float = SHARE.default(0.51)
    observations: int = OBSERVATIONS.default(100)
    n: int = Integer("Particles N", "The double weighting costs N² per kernel.", 10, 2000, 50).default(80)
    iterations: int = Integer("Iterations T", "Each is one more chance to lose a mode.", 1, 60).default(12)
    runs: int = Integer("Runs", "Of each weighting, on consecutive seeds.", 2, 150).default(20)
    seed: int = SEED.default(1)


PRESETS = {
    "enough": Preset("Just enough particles for double", {"n": 110}),
    "even": Preset("Two modes of similar mass"),
    "more-particles": Preset("More particles", {"n": 300}),
    "slides": Preset("Slides: the second mode is false", {"share": 0.7, "observations": 500}),
}


@dataclass(frozen=True, eq=False)
class WeightingRuns:
    """One weighting's runs.

    `masses` is the second mode's weight, of shape (runs, T + 1). `densities` counts kernel evaluations per
    run. The last three fields are of the first run.
    """

    weighting: str
    masses: FloatArray
    kept: FloatArray
    kept_at_end: BoolArray
    densities: float
    sample: WeightedSample
    alphas: FloatArray
    recorder: ParticleRecorder


class ModesOutcome(Outcome):
    model: MixtureMeans
    methods: list[WeightingRuns]


def run(settings: ModesSettings, progress: Progress) -> ModesOutcome:
    model = settings.model()
    steps = settings.iterations * settings.runs
    limit_work(5 * settings.n**2 * steps, "the quadratic cost N² × iterations × kernels × runs", MAX_PAIRS)
    limit_work(settings.n * steps * len(model.data), "particles × iterations × runs × observations", 1e9)
    single, double = (
        _weighting_runs(settings, model, name, part(progress, i, 2)) for i, name in enumerate(WEIGHTINGS)
    )
    counts = [method.kept_at_end.sum() for method in (single, double)]
    keeping = compare_means(single.kept_at_end, double.kept_at_end)
    text = (
        f"The second mode holds {model.second_mass:.2g} of the posterior. "
        f"After {settings.iterations} iterations, "
        f"single Rao-Blackwell had both modes in {counts[0]} of {settings.runs} runs "
        f"and double in {counts[1]}, "
        f"for {double.densities / single.densities:,.0f} times as many kernel densities."
    )
    if false_mode := model.second_mass < 0.1 / settings.n:
        text += " That mass is far below one particle's, so a correct sampler lets the mode go."
    else:
        text += " " + keeping.sentence(
            "Double keeps them more often", "Single keeps them more often", "share"
        )
    lets_go = all(np.median(method.masses[:, -1]) < 1 / settings.n for method in (single, double))
    verdict = Verdict(
        lets_go if false_mode else keeping.first_is_lower, text, _trust(double, model.second_mass)
    )
    return ModesOutcome(verdict, model, [single, double], sample=double.sample)


def _trust(method: WeightingRuns, truth: float) -> Trust:
    masses = method.masses[:, -1]
    error = float(np.hypot(masses.std(ddof=1) / np.sqrt(len(masses)), 0.005))
    found = checks.check_failures(
        np.abs(masses - truth) > _TOLERANCE, f"runs are off by more than {_TOLERANCE}"
    )
    found += checks.check_estimate("Their average", masses.mean(), error, truth)
    ess = method.sample.ess
    found += checks.check_ess(ess, f"The first run ends on an ESS of only {ess:.0f}.", MIN_LEARNING_ESS)
    grounds = (
        f"Nine runs in ten or more are within {_TOLERANCE} of it, and their average is within its error."
    )
    return Trust("double Rao-Blackwell's rough estimate of the second mode's mass", found, grounds)


def _weighting_runs(
    settings: ModesSettings, model: MixtureMeans, weighting: str, progress: Progress
) -> WeightingRuns:
    kernels, rows, densities = mixture_kernels(model), [], 0
    recorder = ParticleRecorder(weighting, settings.iterations, model.grid.log_evidence)
    first: list[PmcState] = []
    for seed in tracked(range(settings.seed, settings.seed + settings.runs), settings.runs, progress):
        endless = iterate_pmc(
            model.target, kernels, model.initial, n_particles=settings.n, weighting=weighting, seed=seed
        )
        states = list(islice(endless, settings.iterations + 1))
        rows.append([state.sample.weights @ model.in_second_mode(state.sample.points) for state in states])
        first = first or list(recorder.recording(states))
        for state in states[:-1]:
            marginal = np.count_nonzero(state.alpha) * np.count_nonzero(state.sample.weights)
            densities += settings.n * (len(kernels) if weighting == "rao-blackwell" else int(marginal))
    masses, truth = np.array(rows), model.second_mass
    # A mode of less than one particle's mass counts only while it has about one particle's weight.
    kept = (masses > KEPT * max(truth, 1 / settings.n)) & (1 - masses > KEPT * (1 - truth))
    alphas, per_run = np.array([state.alpha for state in first]), densities / settings.runs
    return WeightingRuns(
        weighting, masses, kept.mean(axis=0), kept[:, -1], per_run, first[-1].sample, alphas, recorder
    )


EXPERIMENT = Experiment(
    ModesSettings, run, PRESETS, controls=("n", "iterations"), precomputed={"n": (30, 110, 300)}
)
