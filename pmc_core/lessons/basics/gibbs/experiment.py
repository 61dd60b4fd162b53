"""Gibbs against PMC on the mixture-means posterior, for the same number of passes over the data."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.lessons.kit.outcome import Outcome, Progress, limit_work, part, tracked
from pmc_core.lessons.kit.settings import SEED, Flag, Integer, Preset
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.pmc.mixture_setup import MixtureSettings, mixture_kernels
from pmc_core.mcmc.gibbs import mixture_gibbs
from pmc_core.pmc.loop import iterate_pmc
from pmc_core.problems.mixture_means import PRIOR_VARIANCE, MixtureMeans

LABELS = {"gibbs": "Gibbs", "rao-blackwell": "Rao-Blackwell PMC"}
STAGES = 8
# A run fails if its estimate of the second mode's mass is further than this from the truth.
TOLERANCE = 0.25


@dataclass(frozen=True)
class GibbsSettings(MixtureSettings):
    budget: int = Integer(
        "Budget", "Passes over the data in one run: Gibbs sweeps, or PMC particles in all.", 80, 20_000, 400
    ).default(800)
    runs: int = Integer("Runs", "Of each sampler.", 5, 150).default(24)
    trapped: bool = Flag(
        "Start Gibbs in the second mode", "Otherwise it starts from PMC's initial proposal."
    ).default(False)
    seed: int = SEED.default(1)


SETTINGS = GibbsSettings
PRESETS = {
    "random-starts": Preset("Random starts"),
    "trapped": Preset("Started in the false mode", {"trapped": True, "budget": 2000, "runs": 10}),
    "few-data": Preset("Few data: Gibbs escapes", {"observations": 10}),
}


@dataclass(frozen=True, eq=False)
class Race(Outcome):
    """By sampler, after each of `spent`: every run's estimate of the means, and the share that fail."""

    model: MixtureMeans
    spent: IntArray
    estimates: FloatArray
    failing: FloatArray


def run(settings: GibbsSettings, progress: Progress) -> Race:
    model, rng, n = settings.model(), np.random.default_rng(settings.seed), settings.budget // STAGES
    limit_work(
        settings.budget * settings.runs * max(100, len(model.data)), "budget × runs × observations", 4e8
    )

    def with_mode(points: FloatArray) -> FloatArray:
        return np.concatenate([points, model.in_second_mode(points)[..., None]], axis=-1)

    starts = model.initial.sample(settings.runs, rng)
    if settings.trapped:
        starts[:] = model.second_peak
    sweeps = mixture_gibbs(
        model.standardised(model.data), model.share, PRIOR_VARIANCE, model.standardised(starts), rng
    )
    chains = with_mode(
        model.centre + model.sd * np.array(list(tracked(sweeps, n * STAGES, part(progress, 0, 2))))
    )
    spent = n * np.arange(1, STAGES + 1)
    populations = []
    for _ in tracked(range(settings.runs), settings.runs, part(progress, 1, 2)):
        states = iterate_pmc(model.target, mixture_kernels(model), model.initial, n_particles=n, seed=rng)
        populations.append([s.sample.weights @ with_mode(s.sample.points) for s in islice(states, STAGES)])
    results = np.array(
        [[chains[end // 2 : end].mean(axis=0) for end in spent], np.swapaxes(populations, 0, 1)]
    )
    failed = (np.abs(results[..., 2] - model.second_mass) > TOLERANCE).sum(axis=2)
    text = (
        f"The second mode holds {model.second_mass:.2g} of the posterior. After {spent[-1]:,} passes over "
        "the data, "
        f"{failed[0, -1]} of {settings.runs} Gibbs chains and {failed[1, -1]} of {settings.runs} PMC runs "
        f"had that wrong by more than {TOLERANCE}."
    )
    return Race(
        Verdict(bool(failed[0, -1] > failed[1, -1]), text),
        model,
        spent,
        results[..., :2],
        failed / settings.runs,
    )
