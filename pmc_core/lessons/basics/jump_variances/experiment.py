"""Every estimator of Malefaki and Iliopoulos's section 3, with its measured and exact variance."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.jump import estimators
from pmc_core.jump.schemes import SCHEMES, Gamma, Scheme, gasemyr_family
from pmc_core.jump.theory import all_proposals_variance
from pmc_core.lessons.basics import jump_setup
from pmc_core.lessons.basics.accuracy import check_means, means_grounds
from pmc_core.lessons.basics.jump_setup import TARGET, Example
from pmc_core.lessons.basics.proposals_1d import proposal_1d
from pmc_core.lessons.kit.checks import check_distance, infinite_variance
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict

LABELS = jump_setup.LABELS | {"metropolis": "Random walk", "all-proposals": "All proposals"}
SOJOURN_SCHEMES = {
    "fixed": SCHEMES["deterministic"],
    "Poisson": SCHEMES["poisson"],
    **{f"gamma {shape:g}": Gamma(shape) for shape in (2, 1, 0.5)},
}
POWERS = np.array([0.4, 0.6, 1, 2, 5, 12])
CORRELATIONS = np.array([0.0, 0.15, 0.25, 0.35, 0.45, 0.6, 0.8])


class JumpVarianceSettings(Settings):
    scale: float = jump_setup.SCALE.default(10.0)
    kappa: float = jump_setup.KAPPA.default(1.0)
    walk: float = Real("Step of the random walk", "Its sd.", 1, 40, 0.5).default(10.0)
    n: int = Integer("Proposals", "In each run.", 200, 10_000, 200).default(400)
    runs: int = Integer("Runs", "Of each estimator.", 50, 2000, 50).default(400)
    seed: int = SEED.default(1)


PRESETS = {
    "paper": Preset("The paper's example"),
    "short-steps": Preset("Short steps: infinite variance", {"walk": 3}),
}


class JumpVarianceOutcome(Outcome):
    """The measured and exact variance of each estimator.

    Rows follow LABELS. `transition` is the measured variance at each of CORRELATIONS. `by_scheme` and
    `family` have the exact variance, the measured one and its error, for each of SOJOURN_SCHEMES and POWERS.
    """

    truth: float
    estimates: FloatArray
    measured: FloatArray
    exact: FloatArray
    transition: FloatArray
    by_scheme: FloatArray
    family: FloatArray


def _verdict(errors: FloatArray, sd: float, measured: FloatArray, exact: FloatArray) -> Verdict:
    """Check the claim that each finite variance matches the theory, and that random weights add to it."""
    labels = np.array(list(LABELS.values()))
    finite = np.isfinite(exact)
    slack = 5.5 / np.sqrt(errors.shape[1])
    misses = np.abs(measured / exact - 1)
    strays = misses > slack
    # Both estimators weigh the same draws, so their runs pair up.
    cost = compare_means(errors[0] ** 2, errors[1] ** 2, paired=True)
    text = (
        f"The least exact variance is {exact.min():,.0f} ({labels[exact.argmin()]}). Randomising the weights "
        f"raises {exact[0]:,.0f} to {exact[1:4].min():,.0f} or more. "
        "Deterministic or exponential, in these runs? "
        f"{cost.sentence('Deterministic is ahead', 'Exponential is ahead', 'squared error')} "
    )
    if (strays & finite).any():
        text += f"The measured variance is over {slack:.0%} off for: {', '.join(labels[strays & finite])}."
    else:
        text += f"Every finite variance is measured to within {slack:.0%}."
    warnings = check_means(errors[-1] / sd)
    if not finite[-1]:
        text += " That of all proposals is infinite."
        warnings.insert(0, infinite_variance())
    else:
        miss = f"Its measured variance is {measured[-1]:,.0f}, but the exact one is {exact[-1]:.4g}."
        warnings += check_distance(misses[-1], slack, miss)
    trust = Trust("the mean from all of the walk's proposals", warnings, means_grounds(errors[-1] / sd))
    return Verdict(cost.first_is_lower and not (strays & finite).any(), text, trust)


def run(settings: JumpVarianceSettings, progress: Progress) -> JumpVarianceOutcome:
    n, runs, rng = settings.n, settings.runs, np.random.default_rng(settings.seed)
    limit_work(n * runs, "proposals × runs", 2e6)
    example = Example(proposal_1d("cauchy", 0, settings.scale), settings.kappa)
    grid, points, starts = example.grid, example.proposal.sample(n * runs, rng), TARGET.sample(runs, rng)
    means = example.process.means(points).reshape(n, runs)
    schemes, draws = [SCHEMES[name] for name in jump_setup.SOJOURN_LABELS], points.reshape(n, runs)
    rows = [estimators.by_sojourns(scheme, draws, means, rng) for scheme in schemes]
    progress(0.3)
    rows += [
        estimators.by_independence_chain(example.process, starts, n, rng),
        *estimators.by_random_walk(TARGET, starts, settings.walk, n, rng),
    ]
    progress(0.7)
    exact = np.array(
        [
            *(grid.sojourn_variance(scheme, settings.kappa) for scheme in schemes),
            grid.chain_variance(grid.independence_kernel()),
            grid.chain_variance(grid.walk_kernel(settings.walk)),
            all_proposals_variance(TARGET, grid.mean, settings.walk, 120),
        ]
    )
    measured = n * np.nanmean((np.array(rows) - grid.mean) ** 2, axis=1)
    transition = np.array(
        [n * np.mean(estimators.by_transition_density(rho, runs, n, rng) ** 2) for rho in CORRELATIONS]
    )
    verdict = _verdict(np.array(rows) - grid.mean, np.sqrt(grid.variance), measured, exact)

    def variances(scheme: Scheme) -> tuple[float, float, float]:
        squares = n * (estimators.by_sojourns(scheme, draws, means, rng) - grid.mean) ** 2
        error = np.nanstd(squares) / np.sqrt(runs)
        return grid.sojourn_variance(scheme, settings.kappa), float(np.nanmean(squares)), float(error)

    by_scheme = np.array([*map(variances, SOJOURN_SCHEMES.values())])
    family = np.array([variances(gasemyr_family(power)) for power in POWERS])
    return JumpVarianceOutcome(
        verdict, grid.mean, np.array(rows), measured, exact, transition, by_scheme, family
    )


EXPERIMENT = Experiment(
    JumpVarianceSettings, run, PRESETS, controls=("kappa", "walk"), precomputed={"kappa": (0.2, 1, 5)}
)
