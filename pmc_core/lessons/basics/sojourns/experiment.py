"""The law of a jump process on its way to the target, against each bound."""

from dataclasses import dataclass, replace

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.jump.schemes import METROPOLIS
from pmc_core.lessons.basics import jump_setup
from pmc_core.lessons.basics.jump_setup import LABELS, Example
from pmc_core.lessons.basics.line_laws import FAMILY, line_law
from pmc_core.lessons.kit.outcome import Outcome, Progress, tracked
from pmc_core.lessons.kit.settings import Choice, Preset
from pmc_core.lessons.kit.verdict import Verdict


@dataclass(frozen=True)
class SojournSettings(jump_setup.PathSettings):
    scheme: str = Choice("Scheme", "How a weight is turned into a time.", LABELS, leading=True).default(
        "deterministic"
    )
    family: str = replace(FAMILY, leading=True).default("cauchy")


SETTINGS = SojournSettings
PRESETS = {
    "figure-1": Preset("The paper's figure 1"),
    "exponential": Preset("Exponential weights and their bound", {"scheme": "exponential", "horizon": 32}),
    "false-bound": Preset("The printed Sahu-Zhigljavsky bound", {"scheme": "sahu-zhigljavsky"}),
    "exact": Preset("Gåsemyr with a small κ is exact", {"scheme": "gasemyr", "kappa": 0.1}),
    "unbounded": Preset(
        "Light tails: no bound", {"scheme": "exponential", "family": "gaussian", "scale": 2.5}
    ),
}


@dataclass(frozen=True, eq=False)
class Convergence(Outcome):
    """`path` is one path as (t, Y) pairs. `distances` has each scheme's total variation at t = 1, 2, …"""

    example: Example
    scheme: str
    path: FloatArray
    times: FloatArray
    simulated: FloatArray
    exact: FloatArray
    distances: FloatArray


def _distance_text(distance: FloatArray | float) -> str:
    """The grid resolves nothing smaller."""
    return f"{distance:.2g}" if distance > 1e-9 else "under 1e-9"


def run(settings: SojournSettings, progress: Progress) -> Convergence:
    example, rng = (
        Example(line_law(settings.family, 0, settings.scale), settings.kappa),
        np.random.default_rng(settings.seed),
    )
    scheme, horizon = settings.scheme, settings.horizon
    whole = np.arange(1.0, horizon + 1)
    times = whole if jump_setup.is_discrete(scheme) or horizon > 15 else np.arange(1, 4 * horizon + 1) / 4
    simulated, exact = (
        jump_setup.cell_shares(example.states(scheme, times, settings.paths, rng)),
        example.laws(scheme, times),
    )
    fine = np.arange(1, 601) * horizon / 600
    path = np.column_stack([fine, example.states(scheme, fine, 1, rng)])
    distances = np.array(
        [
            example.grid.total_variation(example.laws(name, whole))
            for name in tracked(LABELS, len(LABELS), progress)
        ]
    )
    text = (
        f"At t = {horizon} the law of Y is {_distance_text(example.grid.total_variation(exact[-1]))} from "
        "the target in "
        "total variation. "
    )
    if np.isinf(example.bound):
        text += "The weight function has no bound, so the distance has none either. "
    elif np.isnan(rate := example.rate(scheme)):
        text += "The paper gives no bound for this scheme. "
    else:
        text += f"The bound, from w* = {example.bound:.4g}, is {_distance_text(rate**horizon)}. "
    gap = jump_setup.kolmogorov(simulated, exact).max()
    text += (
        f"The {settings.paths:,} simulated paths stay within {gap:.3f} of the exact distribution function."
    )
    if scheme == METROPOLIS and settings.kappa != 1:
        text += " κ has no effect on this scheme."
    return Convergence(
        Verdict(bool(gap < jump_setup.sampling_noise(settings.paths) + 0.003), text),
        example,
        scheme,
        path,
        times,
        simulated,
        exact,
        distances,
    )
