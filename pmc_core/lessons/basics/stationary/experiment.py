"""A jump process started in equilibrium, and the time at which one with random sojourns gets there."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.jump.regeneration import regeneration_times
from pmc_core.jump.schemes import SCHEMES
from pmc_core.lessons.basics import jump_setup
from pmc_core.lessons.basics.jump_setup import OTHER_SCHEMES, SOJOURN_LABELS, Example
from pmc_core.lessons.basics.proposals_1d import proposal_1d
from pmc_core.lessons.kit.checks import check_distance, check_estimate
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress
from pmc_core.lessons.kit.settings import Choice, Preset
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict

# Smaller means are raised to this: a non-zero sojourn is then almost always 1, and very slow to draw.
_RAREST = 0.01


class StationarySettings(jump_setup.PathSettings):
    scheme: str = Choice(
        "Scheme", "How a weight is turned into a time.", SOJOURN_LABELS | OTHER_SCHEMES
    ).default("exponential")


PRESETS = {
    "exponential-start": Preset("Exponential weights"),
    "deterministic-start": Preset("Deterministic weights", {"scheme": "deterministic"}),
    "gamma-start": Preset("Gamma weights: a size-biased start", {"scheme": "gamma", "paths": 50_000}),
    "poisson-start": Preset("Poisson weights: a size-biased start", {"scheme": "poisson", "paths": 50_000}),
}


class StationaryOutcome(Outcome):
    """The paths from the usual start and from the stationary one.

    `averages` and their `errors` have a row for the usual start and one for the stationary start.
    `path_averages` has each path's last time average, in the same rows. `regeneration` holds P(τ > t) and the
    distribution of Y at τ, for schemes that have a τ. `gaps` are the paths' distances from the target with a
    size-biased first sojourn, and without.
    """

    example: Example
    scheme: str
    times: FloatArray
    distributions: FloatArray
    averages: FloatArray
    errors: FloatArray
    distances: FloatArray
    regeneration: tuple[FloatArray, FloatArray] | None
    path_averages: FloatArray
    gaps: FloatArray
    noise: float


def _verdict(
    text: str, average: float, error: float, distributions: FloatArray, example: Example, paths: int
) -> Verdict:
    """Check the claim that, from the stationary start, Y follows the target at every time."""
    warnings = check_estimate("It", average, error, example.grid.mean)
    gap = jump_setup.kolmogorov(distributions, example.grid.target).max()
    strays = f"At one time the paths' distribution function is {gap:.3f} from the target's."
    warnings += check_distance(gap, jump_setup.sampling_noise(paths), strays)
    grounds = "It is within its error of the truth, and the paths follow the target at every time shown."
    trust = Trust("the paths' average from the stationary start", warnings, grounds)
    return Verdict(not warnings, text, trust)


def _without_size_bias(
    example: Example, scheme: str, times: FloatArray, paths: int, rng: np.random.Generator
) -> FloatArray:
    """Simulate a wrong start: an exact draw, held for a uniform part of an ordinary non-zero sojourn."""
    starts, sojourn_scheme = jump_setup.TARGET.sample(paths, rng), SCHEMES[scheme]
    means, whole = np.maximum(example.process.means(starts), _RAREST), np.zeros(paths)
    while (dropped := whole == 0).any():
        whole[dropped] = sojourn_scheme.sojourns(means[dropped], rng)
    parts = whole * rng.random(paths)
    first = starts, 1 + np.floor(parts) if sojourn_scheme.discrete else parts
    return example.process.states(sojourn_scheme, times, paths, rng, first)[..., 0].T


def run(settings: StationarySettings, progress: Progress) -> StationaryOutcome:
    example = Example(proposal_1d("cauchy", 0, settings.scale), settings.kappa)
    rng = np.random.default_rng(settings.seed)
    scheme, paths, grid = settings.scheme, settings.paths, example.grid
    # The midpoints of equal intervals, so that an average over them is a time average.
    times = (
        np.arange(float(settings.horizon))
        if jump_setup.is_discrete(scheme)
        else (np.arange(40) + 0.5) * settings.horizon / 40
    )
    states = np.array([example.states(scheme, times, paths, rng, stationary) for stationary in (False, True)])
    progress(0.7)
    running = np.cumsum(states, axis=1) / np.arange(1, len(times) + 1)[:, None]
    averages, errors = running.mean(axis=2), running.std(axis=2) / np.sqrt(paths)
    usual = compare_means(running[0, -1], running[1, -1])
    text = (
        f"The true mean is {grid.mean:.2f}. The time average is {averages[1, -1]:.2f} ± {errors[1, -1]:.2f} "
        f"from the stationary start and {averages[0, -1]:.2f} ± {errors[0, -1]:.2f} from the usual one. "
        f"{usual.sentence('The usual start is lower', 'The usual start is higher', 'the average')} "
    )
    regeneration = None
    if scheme == "poisson":
        text += "The paper's time τ exists for these sojourns too, but we do not draw it."
    elif np.isnan(example.rate(scheme)):
        text += "These sojourns have no time τ."
    else:
        taus, arrivals = regeneration_times(example.process, SCHEMES[scheme], example.bound, paths, rng)
        regeneration = (taus > times[:, None]).mean(axis=1), jump_setup.cell_frequencies(arrivals.T)[0]
        exact = grid.mean_regeneration_time(SCHEMES[scheme], settings.kappa, example.bound)
        text += f"The usual start regenerates at τ = {taus.mean():.2f} on average (exact: {exact:.2f})."
    distributions = jump_setup.cell_frequencies(states[1])
    verdict = _verdict(text, averages[1, -1], errors[1, -1], distributions, example, paths)
    distances = grid.total_variation(example.distributions(scheme, times))
    naive = jump_setup.cell_frequencies(_without_size_bias(example, scheme, times, paths, rng))
    return StationaryOutcome(
        verdict,
        example,
        scheme,
        times,
        distributions,
        averages,
        errors,
        distances,
        regeneration,
        running[:, -1],
        jump_setup.kolmogorov(np.array([distributions, naive]), grid.target),
        jump_setup.sampling_noise(paths),
    )


EXPERIMENT = Experiment(StationarySettings, run, PRESETS, controls=("scheme", "horizon"))
