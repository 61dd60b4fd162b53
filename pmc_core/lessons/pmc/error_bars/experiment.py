"""Many reruns of PMC against the central limit theorem (Douc et al. 2007, theorem 5.2)."""

from dataclasses import replace

import numpy as np

from pmc_core.arrays import FloatArray, Integrand
from pmc_core.lessons.kit import checks
from pmc_core.lessons.kit.checks import Z95
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, part
from pmc_core.lessons.kit.settings import Integer, Preset
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.lessons.pmc.setup import INTEGRAND, ITERATIONS, PARTICLES, TARGET, PmcSettings, Setup
from pmc_core.problems.kernel_specs import gaussian_walks
from pmc_core.problems.objective import exact_expectation, integrand
from pmc_core.samplers.pmc.theory import is_settled

ESTIMATORS = ("weighted", "resampled", "averaged")


class ErrorBarSettings(PmcSettings):
    target: str = TARGET.default("mixture-1d")
    n: int = PARTICLES.default(800)
    iterations: int = ITERATIONS.default(4)
    h: str = INTEGRAND.default("mean")
    runs: int = Integer(
        "Reruns", "Independent runs at N. Half as many are made at N/4 and N/16.", 20, 2000, 50
    ).default(100)

    def matters(self, name: str) -> bool:
        return name not in {"face", "resampling"}


PRESETS = {
    "skewed": Preset("A skewed mixture"),
    "many": Preset("A thousand reruns", {"runs": 1000}),
    "too-narrow": Preset(
        "Too narrow: the theorem does not apply",
        {"target": "normal", "kernels": gaussian_walks(0.1, 0.3), "h": "second-moment"},
    ),
}


class ErrorBarOutcome(Outcome):
    """The reruns' estimates, and the errors that the theorem predicts.

    Columns follow ESTIMATORS. `estimates` has a row per rerun, `errors` a row of RMSEs per size. `spreads`
    are the predicted sds at one particle, and `intervals` each rerun's own 95% half-width.
    """

    truth: float
    estimates: FloatArray
    intervals: FloatArray
    spreads: FloatArray
    sizes: list[int]
    errors: FloatArray


def run(settings: ErrorBarSettings, progress: Progress) -> ErrorBarOutcome:
    # The theorem is about multinomial resampling.
    setup = replace(settings.setup(), resampling="multinomial")
    setup.limit(2 * settings.runs)
    truth, rng = exact_expectation(settings.h, setup.problem), np.random.default_rng(settings.seed)
    path = setup.objective().limit_path("rao-blackwell", setup.alpha, setup.iterations - 1)
    variance = setup.objective(criterion="variance", h=settings.h).criterion
    variances = variance(path) if is_settled(variance, path) else np.full(len(path), np.inf)
    h = integrand(settings.h, setup.problem)
    h_variance = np.var(np.asarray(h(setup.problem.draws)))
    spreads = np.sqrt([variances[-1], variances[-1] + h_variance, variances.mean() / len(variances)])
    sizes = sorted({max(10, setup.n // 16), max(10, setup.n // 4), setup.n})
    tables = []
    for index, n in enumerate(sizes):
        runs, stage = settings.runs if n == setup.n else settings.runs // 2, part(progress, index, len(sizes))
        tables.append(
            np.array([_rerun(replace(setup, n=n), h, rng, part(stage, r, runs)) for r in range(runs)])
        )
    errors = np.array([np.sqrt(np.mean((table[:, :3] - truth) ** 2, axis=0)) for table in tables])
    estimates, intervals = tables[-1][:, :3], Z95 * tables[-1][:, 3]
    covers, predicted = np.abs(estimates[:, 0] - truth) <= intervals, spreads / np.sqrt(setup.n)
    found, covered = checks.check_coverage(covers), covers.mean()
    agrees = (np.abs(errors[-1] / predicted - 1) < 3.5 / np.sqrt(2 * settings.runs)).all()
    text = (
        f"{covered:.0%} of the {settings.runs} intervals cover the truth. The weighted estimate's error is "
        f"{errors[-1, 0]:.3g} (predicted {predicted[0]:.3g}); resampling makes it {errors[-1, 1]:.3g} "
        f"({predicted[1]:.3g}), and averaging all iterations {errors[-1, 2]:.3g} ({predicted[2]:.3g})."
    )
    if np.isinf(predicted).any():
        # The theorem does not apply, and the lesson is that the intervals then fail.
        text = text.replace(" (predicted inf)", "").replace(" (inf)", "")
        text += " The theorem's variance could not be computed reliably: it is very large, or infinite."
        holds = bool(found)
        found.append(checks.infinite_variance("Without a finite variance, no error bar holds."))
    elif not (holds := bool(agrees and not found)):
        text += " That is not what the theorem predicts: try a larger N."
    ess = np.median(tables[-1][:, 4])
    found += checks.check_ess(ess, f"A typical run's ESS is only {ess:.0f}, below {checks.MIN_ESS}.")
    trust = Trust("a run's 95% interval", found, "They cover the truth about as often as they promise.")
    return ErrorBarOutcome(Verdict(holds, text, trust), truth, estimates, intervals, spreads, sizes, errors)


def _rerun(setup: Setup, h: Integrand, rng: np.random.Generator, progress: Progress) -> list[float]:
    """Return one run's ESTIMATORS, followed by the standard error of the first, and the ESS."""
    estimates = []
    for state in setup.states("rao-blackwell", rng, progress):
        if state.move is not None:
            estimates.append(state.sample.estimate(h))
    resampled = np.asarray(h(state.sample.points[state.survivors])).mean()
    last = estimates[-1]
    return [last, resampled, float(np.mean(estimates)), last.standard_error, state.sample.ess]


EXPERIMENT = Experiment(
    ErrorBarSettings, run, PRESETS, controls=("n", "runs"), precomputed={"n": (20, 100, 800, 3000)}
)
