"""The same point, from another parent, gets another weight; unless the parent is averaged out too."""

import numpy as np

from pmc_core.arrays import FloatArray, evenly
from pmc_core.densities.kernels import log_densities
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, part
from pmc_core.lessons.kit.settings import Preset, Real
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.pmc.setup import ITERATIONS, LINE_TARGET, PARTICLES, PmcSettings, Setup
from pmc_core.samplers.pmc.sampler import PmcRun
from pmc_core.samplers.pmc.theory import log_smoothed_target

PARENTS = 25


class ParadoxSettings(PmcSettings):
    target: str = LINE_TARGET.default("normal")
    n: int = PARTICLES.default(600)
    iterations: int = ITERATIONS.default(9)
    point: float = Real("The point x′", "Where the particle lands, whichever parent it left.", -3, 3).default(
        0.5
    )


PRESETS = {
    "normal": Preset("Slides: toy 2"),
    "skewed": Preset(
        "A skewed target",
        {
            "target": "mixture-1d",
            "kernels": (
                "narrow: gaussian walk scale=0.3; middle: gaussian walk scale=1.5; "
                "wide: gaussian walk scale=5"
            ),
        },
    ),
    "large": Preset("More particles", {"n": 3000}),
}


class ParadoxOutcome(Outcome):
    """One point's weights, and a run with each weighting.

    At the starting α: `proposals` is (parents, xs), and `single` the point's weight by parent.
    """

    setup: Setup
    point: float
    xs: FloatArray
    parents: FloatArray
    proposals: FloatArray
    marginal_proposal: FloatArray
    single: FloatArray
    double: float
    runs: dict[str, PmcRun]


def run(settings: ParadoxSettings, progress: Progress) -> ParadoxOutcome:
    setup = settings.setup()
    setup.limit(1, "double-rao-blackwell")
    problem, names = setup.problem, ("rao-blackwell", "double-rao-blackwell")
    runs = {
        name: setup.run(setup.sampler(name), settings.seed, part(progress, i, 2))
        for i, name in enumerate(names)
    }
    # The point x′ goes after the grid, so that its densities are the last column.
    xs = np.append(evenly(problem.window[0], 161), settings.point)[:, None]
    parents = evenly(np.quantile(problem.draws, [0.005, 0.995]), PARENTS)
    proposals = np.array([setup.alpha @ np.exp(log_densities(setup.kernels, xs, xs - x)) for x in parents])
    smoothed = [
        log_smoothed_target(kernel, problem.logpdf, problem.draws[:1024], xs) for kernel in setup.kernels
    ]
    marginal = setup.alpha @ np.exp(smoothed)
    target_density = float(np.exp(problem.logpdf(xs[-1:]))[0])
    single = target_density / np.maximum(proposals[:, -1], 1e-300)
    double = target_density / max(marginal[-1], 1e-300)
    sizes = np.array([[summary.ess for summary in runs[name].history[1:]] for name in names])
    shares, evenness = sizes.mean(axis=1) / setup.n, compare_means(*np.log(sizes), paired=True)
    text = (
        f"Depending on its parent, x′ = {settings.point:g} gets a single Rao-Blackwell "
        f"weight from {single.min():.3g} "
        f"to {single.max():.3g}; its double weight is {double:.3g} from every parent. "
        f"Over the iterations the ESS averages {shares[0]:.0%} of N for single and {shares[1]:.0%} for "
        "double. "
    ) + evenness.sentence("Double's weights are more even", "Single's weights are more even", "log ESS")
    last = runs[names[1]]
    return ParadoxOutcome(
        Verdict(evenness.first_is_lower, text, setup.trust(names[1], last)),
        setup,
        settings.point,
        xs[:-1, 0],
        parents,
        proposals[:, :-1],
        marginal[:-1],
        single,
        double,
        runs,
        sample=last.sample,
    )


EXPERIMENT = Experiment(
    ParadoxSettings, run, PRESETS, controls=("point", "target"), precomputed={"point": (-2, 0, 0.5, 2)}
)
