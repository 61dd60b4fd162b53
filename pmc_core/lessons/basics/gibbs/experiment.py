"""Gibbs against PMC on the mixture-means posterior, for the same number of passes over the data."""

from itertools import islice

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray, IntArray
from pmc_core.lessons.kit.checks import check_failures
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, part, tracked
from pmc_core.lessons.kit.settings import SEED, Flag, Integer, Preset, Real, Text
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.lessons.pmc.mixture_setup import MixtureSettings, mixture_kernels
from pmc_core.mcmc.gibbs import mixture_gibbs
from pmc_core.problems.mixture_means import PRIOR_VARIANCE, MixtureMeans
from pmc_core.samplers.pmc.sampler import iterate_pmc
from pmc_core.text import parse_point

LABELS = {"gibbs": "Gibbs", "rao-blackwell": "Rao-Blackwell PMC"}
STAGES, SWEEPS_SHOWN = 8, 6
# A run fails if its estimate of the second mode's mass is further than this from the truth.
TOLERANCE = 0.25
# An estimate that is to be believed must be nearer than that.
PRECISION = 0.1
# With no more observations than this, the lesson expects the chains to escape.
FEW_OBSERVATIONS = 20


class GibbsSettings(MixtureSettings):
    budget: int = Integer(
        "Budget", "Passes over the data in one run: Gibbs sweeps, or PMC particles in all.", 80, 20_000, 400
    ).default(800)
    runs: int = Integer("Runs", "Of each sampler.", 5, 150).default(24)
    trapped: bool = Flag(
        "Start Gibbs in the second mode", "Otherwise it starts from PMC's initial proposal."
    ).default(False)
    start: str = Text(
        "Gibbs's start", "Two means, at which every chain begins. Or drag it.", parse_point
    ).default("")
    scale: float = Real("PMC's step", "Multiplies the sd of each of its five walks.", 0.1, 5, 0.05).default(
        1.0
    )
    seed: int = SEED.default(1)

    def matters(self, name: str) -> bool:
        return not parse_point(self.start) if name == "trapped" else super().matters(name)


PRESETS = {
    "random-starts": Preset("Random starts"),
    "trapped": Preset("Started in the false mode", {"trapped": True, "budget": 2000, "runs": 10}),
    "few-data": Preset("Few data: Gibbs escapes", {"observations": 10}),
    "equal-modes": Preset("Equal modes: both fail", {"share": 0.5}),
}


class GibbsOutcome(Outcome):
    """The estimates of the Gibbs chains and of the PMC runs.

    `estimates` has every run's estimate of the means, and `failing` the fraction that fail, both by sampler
    and after each budget in `spent`. `masses` has every run's last estimate of the second mode's mass, and
    `crossed` whether each chain changed mode in its second half. `sweeps` has the chains' starts and first
    moves, and `alphas` the first PMC run's shares in each stage.
    """

    settings: GibbsSettings
    model: MixtureMeans
    sweeps: FloatArray
    alphas: FloatArray
    spent: IntArray
    estimates: FloatArray
    failing: FloatArray
    masses: FloatArray
    crossed: BoolArray


def _verdict(model: MixtureMeans, masses: FloatArray, crossed: BoolArray) -> Verdict:
    """Check the claim that many data trap a chain, while PMC finds the true mode unless both matter."""
    misses, runs = np.abs(masses - model.second_mass), len(crossed)
    gibbs, pmc = misses > TOLERANCE
    difference = compare_means(pmc, gibbs)
    text = (
        f"The second mode holds {model.second_mass:.2g} of the posterior. {gibbs.sum()} of {runs} Gibbs "
        f"chains and {pmc.sum()} of {runs} PMC runs had that wrong by more than {TOLERANCE}. "
        f"{difference.sentence('PMC fails less often', 'Gibbs fails less often', 'the share that fail')} "
        f"{crossed.sum()} of the chains changed mode in their second half."
    )
    warnings = check_failures(misses[1] > PRECISION, f"PMC runs have it wrong by more than {PRECISION}")
    if crossed.mean() > 0.5:
        holds = len(model.data) <= FEW_OBSERVATIONS
    else:
        only_chains_fail = gibbs.mean() > 0.1 and not warnings
        both_peaks_matter, both_fail = model.second_mass > TOLERANCE, min(gibbs.mean(), pmc.mean()) > 0.5
        holds = bool(difference.first_is_lower or only_chains_fail or (both_peaks_matter and both_fail))
    grounds = f"{(misses[1] <= PRECISION).sum()} of the {runs} PMC runs are within {PRECISION} of the truth."
    return Verdict(holds, text, Trust("PMC's estimate of each mode's mass", warnings, grounds))


def run(settings: GibbsSettings, progress: Progress) -> GibbsOutcome:
    model, rng, n = settings.model(), np.random.default_rng(settings.seed), settings.budget // STAGES
    limit_work(
        settings.budget * settings.runs * max(100, len(model.data)), "budget × runs × observations", 4e8
    )

    def with_mode(points: FloatArray) -> FloatArray:
        return np.concatenate([points, model.in_second_mode(points)[..., None]], axis=-1)

    starts = model.initial.sample(settings.runs, rng)
    if chosen := parse_point(settings.start):
        starts[:] = chosen
    elif settings.trapped:
        starts[:] = model.second_mode
    sweeps = mixture_gibbs(
        model.standardised(model.data), model.share, PRIOR_VARIANCE, model.standardised(starts), rng
    )
    chains = with_mode(
        model.centre + model.sd * np.array(list(tracked(sweeps, n * STAGES, part(progress, 0, 2))))
    )
    spent = n * np.arange(1, STAGES + 1)
    kernels, populations, alphas = mixture_kernels(model, settings.scale), [], list[FloatArray]()
    for _ in tracked(range(settings.runs), settings.runs, part(progress, 1, 2)):
        endless = iterate_pmc(model.target, kernels, model.initial, n_particles=n, seed=rng)
        states = list(islice(endless, STAGES))
        populations.append([s.sample.weights @ with_mode(s.sample.points) for s in states])
        alphas = alphas or [state.alpha for state in states]
    results = np.array(
        [[chains[end // 2 : end].mean(axis=0) for end in spent], np.swapaxes(populations, 0, 1)]
    )
    failing = (np.abs(results[..., 2] - model.second_mass) > TOLERANCE).mean(axis=2)
    masses = results[:, -1, :, 2]
    crossed = (masses[0] > 0) & (masses[0] < 1)
    opening = np.concatenate([starts[None], chains[:SWEEPS_SHOWN, :, :2]])
    verdict = _verdict(model, masses, crossed)
    return GibbsOutcome(
        verdict, settings, model, opening, np.array(alphas), spent, results[..., :2], failing, masses, crossed
    )


EXPERIMENT = Experiment(GibbsSettings, run, PRESETS, controls=("observations", "budget"))
