"""The convergence of a jump process's distribution to the target, against each bound."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.tails import has_finite_variance
from pmc_core.jump.schemes import METROPOLIS
from pmc_core.lessons.basics import jump_setup
from pmc_core.lessons.basics.jump_setup import LABELS, Example
from pmc_core.lessons.basics.proposals_1d import FAMILY, proposal_1d
from pmc_core.lessons.kit.checks import check_distance, infinite_variance
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, tracked
from pmc_core.lessons.kit.settings import Choice, Preset, Real
from pmc_core.lessons.kit.verdict import Trust, Verdict

# In total variation: a state passes for a draw of the target if no event's chance is further off than this.
CLOSE = 0.05
_GRID_ERROR = 0.003


class SojournSettings(jump_setup.PathSettings):
    scheme: str = Choice("Scheme", "How a weight is turned into a time.", LABELS).default("deterministic")
    family: str = FAMILY.default("cauchy")
    beta: float = Real(
        "Chance β of a fresh draw", "Otherwise the next draw is the last one's mirror image.", 0.05, 1, 0.05
    ).default(1.0)

    def matters(self, name: str) -> bool:
        return name != "beta" or self.scheme == "exponential"

    def proposal(self) -> Distribution:
        return proposal_1d(self.family, 0, self.scale)


PRESETS = {
    "figure-1": Preset("The paper's figure 1"),
    "exponential": Preset("Exponential weights and their bound", {"scheme": "exponential", "horizon": 32}),
    "markov-draws": Preset(
        "Markov draws: Doeblin's bound", {"scheme": "exponential", "beta": 0.3, "horizon": 40}
    ),
    "false-bound": Preset("The printed Sahu-Zhigljavsky bound", {"scheme": "sahu-zhigljavsky"}),
    "exact": Preset("Gåsemyr with a small κ is exact", {"scheme": "gasemyr", "kappa": 0.1}),
    "unbounded": Preset(
        "Light tails: no bound", {"scheme": "exponential", "family": "gaussian", "scale": 2.5}
    ),
}


class SojournOutcome(Outcome):
    """The simulated and exact distribution of the jump process over time.

    `path` is one path as (t, Y) pairs. `distances` has each scheme's total variation at t = 1, 2, …
    """

    settings: SojournSettings
    example: Example
    scheme: str
    path: FloatArray
    times: FloatArray
    simulated: FloatArray
    exact: FloatArray
    distances: FloatArray


def _distance_text(distance: FloatArray | float) -> str:
    """Format a distance, down to the smallest that the grid resolves."""
    return f"{distance:.2g}" if distance > 1e-5 else "under 1e-5"


def _verdict(
    settings: SojournSettings, example: Example, simulated: FloatArray, exact: FloatArray
) -> Verdict:
    """Check the claim that holding the draws brings them nearer to the target, within any bound."""
    grid, horizon, rate = example.grid, settings.horizon, example.rate(settings.scheme)
    distance, unweighted = grid.total_variation(np.array([exact[-1], grid.proposal]))
    text = (
        f"At t = {horizon} the distribution of Y is {_distance_text(distance)} from the target in total "
        f"variation, against {unweighted:.2g} for the proposal. "
    )
    within_bound = True
    if np.isinf(example.bound):
        text += "The weight function has no bound, so the paper's bounds do not apply. "
    elif np.isnan(rate):
        text += "The paper gives no bound for this scheme. "
    else:
        doeblin = f" and β = {example.beta:g}" if example.beta < 1 else ""
        text += f"The bound, from w* = {example.bound:.4g}{doeblin}, is {_distance_text(rate**horizon)}. "
        within_bound = distance <= rate**horizon + _GRID_ERROR
    gap = jump_setup.kolmogorov(simulated, exact).max()
    text += (
        f"The {settings.paths:,} simulated paths stay within {gap:.3f} of the exact distribution function."
    )
    if settings.scheme == METROPOLIS and settings.kappa != 1:
        text += " κ has no effect on this scheme."
    noise = jump_setup.sampling_noise(settings.paths) + _GRID_ERROR
    strays = check_distance(
        gap, noise, "The paths stray further from the exact distribution than chance allows."
    )
    warnings = [] if has_finite_variance(jump_setup.TARGET, example.proposal) else [infinite_variance()]
    too_far = f"Its distribution is still {distance:.2g} from the target, more than {CLOSE}."
    warnings += check_distance(distance, CLOSE, too_far) + strays
    grounds = f"No event's chance is off by more than {CLOSE}."
    trust = Trust(f"Y at t = {horizon} as a draw from the target", warnings, grounds)
    return Verdict(bool(not strays and within_bound and distance < unweighted), text, trust)


def run(settings: SojournSettings, progress: Progress) -> SojournOutcome:
    example = Example(settings.proposal(), settings.kappa, settings.beta if settings.matters("beta") else 1)
    rng = np.random.default_rng(settings.seed)
    scheme, horizon = settings.scheme, settings.horizon
    whole = np.arange(1.0, horizon + 1)
    times = whole if jump_setup.is_discrete(scheme) or horizon > 15 else np.arange(1, 4 * horizon + 1) / 4
    simulated = jump_setup.cell_frequencies(example.states(scheme, times, settings.paths, rng))
    exact = example.distributions(scheme, times)
    fine = np.arange(1, 601) * horizon / 600
    path = np.column_stack([fine, example.states(scheme, fine, 1, rng)])
    names = tracked(LABELS, len(LABELS), progress)
    distances = np.array([example.grid.total_variation(example.distributions(name, whole)) for name in names])
    verdict = _verdict(settings, example, simulated, exact)
    return SojournOutcome(verdict, settings, example, scheme, path, times, simulated, exact, distances)


EXPERIMENT = Experiment(
    SojournSettings, run, PRESETS, controls=("scheme", "kappa", "beta"), precomputed={"kappa": (0.2, 1, 5)}
)
