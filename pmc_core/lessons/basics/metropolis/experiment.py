"""Random-walk Metropolis on the slides' bimodal target, at one scale and across many."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, spread_indices
from pmc_core.lessons.basics.accuracy import check_means, kolmogorov_distances, means_grounds
from pmc_core.lessons.kit.checks import check_failures
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, tracked
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.mcmc.metropolis import random_walk, riemann_mass
from pmc_core.problems.bimodal import MEAN, SD, cdf, logpdf

# A chain whose Riemann sum is below this has missed much of the mass: the larger mode holds 0.72.
MIN_MASS_VISITED = 0.8
SWEEP, SWEEP_CHAINS = np.geomspace(0.05, 50, 10), 30
MIDDLE = len(SWEEP) // 2


class MetropolisSettings(Settings):
    scale: float = Real("Step size", "The sd of the random walk. The slides use 0.2.", 0.05, 50).default(0.2)
    start: float = Real("Start", "Where every chain begins.", -4, 4).default(-1.0)
    steps: int = Integer("Steps", "In each chain.", 50, 10_000, 250).default(500)
    chains: int = Integer("Chains", "Independent, and run side by side.", 10, 1000, 10).default(100)
    seed: int = SEED.default(1)


PRESETS = {
    "timid": Preset("Small steps miss a mode"),
    "patient": Preset("Four times as long", {"steps": 2000}),
    "tuned": Preset("A good scale", {"scale": 2.5}),
    "bold": Preset("Huge steps are refused", {"scale": 40}),
}


class MetropolisOutcome(Outcome):
    """The chains at the chosen step size, and the sweep of other step sizes.

    `mass_visited` is each chain's Riemann sum at each of `lengths`. The last three fields follow SWEEP.
    `distances` has each of its chains' Kolmogorov distance from the target. `proposals` and `chances` are the
    first chain's.
    """

    settings: MetropolisSettings
    chains: FloatArray
    proposals: FloatArray
    chances: FloatArray
    lengths: IntArray
    mass_visited: FloatArray
    acceptance: FloatArray
    errors: FloatArray
    distances: FloatArray


def _verdict(chains: FloatArray, mass_visited: FloatArray, accepted: float, distances: FloatArray) -> Verdict:
    """Check, on the sweep of step sizes, the claim that a step can be too small or too large."""
    missed, errors = mass_visited < MIN_MASS_VISITED, chains.mean(axis=0) - MEAN
    small, large = (compare_means(np.log(distances[MIDDLE]), np.log(distances[end])) for end in (0, -1))
    middle, measure = f"{SWEEP[MIDDLE]:.2g}", "log distance to the target"
    text = (
        f"{missed.sum()} of {len(missed)} chains saw less than {MIN_MASS_VISITED:.0%} of the mass. "
        f"They accepted {accepted:.0%} of their moves, and their means are off by "
        f"{np.sqrt(np.mean(errors**2)):.2f} (RMS)."
    )
    for size, difference in ((SWEEP[0], small), (SWEEP[-1], large)):
        text += f" Steps of {middle} or {size:g}? "
        text += difference.sentence(f"{middle} is better", f"{size:g} is better", measure)
    warnings = [*check_failures(missed, "chains missed part of the target"), *check_means(errors / SD)]
    trust = Trust("the mean from a chain with your step size", warnings, means_grounds(errors / SD))
    return Verdict(small.first_is_lower and large.first_is_lower, text, trust)


def run(settings: MetropolisSettings, progress: Progress) -> MetropolisOutcome:
    count, rng = settings.chains, np.random.default_rng(settings.seed)
    limit_work(count * settings.steps, "chains × steps", 2e6)
    scales = np.append(np.full(count, settings.scale), np.repeat(SWEEP, SWEEP_CHAINS))[:, None]
    walk = random_walk(logpdf, np.full_like(scales, settings.start), scales, rng)
    steps = [
        (s.points[:, 0], s.proposals[0, 0], s.chances[0]) for s in tracked(walk, settings.steps, progress)
    ]
    visited, proposals, chances = map(np.array, zip(*steps, strict=True))
    moved, squares = (np.diff(visited, axis=0) != 0).mean(axis=0), (visited.mean(axis=0) - MEAN) ** 2
    chains, lengths = visited[:, :count], spread_indices(settings.steps + 1, 26)[1:]
    densities = np.exp(logpdf(chains[..., None]))
    mass_visited = np.array([riemann_mass(chains[:length], densities[:length]) for length in lengths])
    distances = kolmogorov_distances(cdf(visited[:, count:])).reshape(len(SWEEP), -1)
    acceptance, mean_squares = (row[count:].reshape(len(SWEEP), -1).mean(axis=1) for row in (moved, squares))
    verdict = _verdict(chains, mass_visited[-1], moved[:count].mean(), distances)
    errors = np.sqrt(mean_squares)
    return MetropolisOutcome(
        verdict, settings, chains, proposals, chances, lengths, mass_visited, acceptance, errors, distances
    )


EXPERIMENT = Experiment(
    MetropolisSettings,
    run,
    PRESETS,
    controls=("scale", "steps"),
    precomputed={"scale": (0.05, 0.2, 1, 2.5, 6, 15, 50)},
)
