"""Adapting α for one integral, by the variance or the h-divergence, beside adapting it by KL."""

from dataclasses import replace

import numpy as np

from pmc_core.arrays import FloatArray, evenly
from pmc_core.lessons.kit import checks
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, part
from pmc_core.lessons.kit.settings import Preset
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.lessons.pmc.printed_variances import SLIDES_KERNELS
from pmc_core.lessons.pmc.setup import (
    ALPHA,
    CRITERION,
    INTEGRAND,
    ITERATIONS,
    KERNELS,
    LINE_TARGET,
    MIN_LEARNING_ESS,
    PARTICLES,
    PmcSettings,
    Setup,
    alpha_text,
)
from pmc_core.problems.objective import Objective, exact_expectation, integrand
from pmc_core.samplers.pmc.theory import is_settled, log_smoothed_target


class VarianceSettings(PmcSettings):
    target: str = LINE_TARGET.default("normal")
    alpha: str = ALPHA.default("0.1, 0.8, 0.1")
    n: int = PARTICLES.default(20_000)
    iterations: int = ITERATIONS.default(20)
    kernels: str = KERNELS.default(SLIDES_KERNELS)
    criterion: str = replace(
        CRITERION,
        help="What the update of α minimises.",
        options={"variance": "Variance", "h-divergence": "h-divergence"},
    ).default("variance")
    h: str = INTEGRAND.default("mean")

    @property
    def is_the_slides(self) -> bool:
        plain = VarianceSettings()
        return replace(self, n=plain.n, iterations=plain.iterations, seed=plain.seed) == plain


PRESETS = {
    "three-proposals": Preset("Slides: three proposals"),
    "slides-table": Preset("Slides: the table, in full", {"n": 100_000}),
    "h-divergence": Preset("The h-divergence", {"criterion": "h-divergence"}),
    "tail": Preset(
        "A tail probability",
        {
            "h": "tail",
            "kernels": (
                "normal: gaussian independent; Cauchy: cauchy independent; right: "
                "gaussian independent scale=0.5 centre=2"
            ),
        },
    ),
}


class VarianceOutcome(Outcome):
    """A run that minimises the variance, beside one that minimises KL.

    `estimates` and `variances` are the iterations' own; entry t − 1 of them used row t − 1 of `alphas`.
    """

    settings: VarianceSettings
    setup: Setup
    objective: Objective
    alphas: FloatArray
    kl_alphas: FloatArray
    estimates: FloatArray
    variances: FloatArray
    plain_variance: float
    least_variance: float
    xs: FloatArray
    best_proposal: FloatArray
    kernel_densities: FloatArray


def run(settings: VarianceSettings, progress: Progress) -> VarianceOutcome:
    setup = settings.setup()
    setup.limit(2)
    problem, objective = setup.problem, setup.objective(criterion=settings.criterion, h=settings.h)
    h, truth = integrand(settings.h, problem), exact_expectation(settings.h, problem)
    alphas, estimates = [], []
    for state in setup.states(
        "rao-blackwell", settings.seed, part(progress, 0, 2), settings.criterion, settings.h
    ):
        alphas.append(state.alpha)
        estimates.append(state.sample.estimate(h))
    kl_states = setup.states("rao-blackwell", settings.seed, part(progress, 1, 2))
    kl_alphas = np.array([each.alpha for each in kl_states])
    errors, xs = np.asarray(h(problem.draws)) - truth, evenly(problem.window[0], 241)[:, None]
    plain, spread = float(np.mean(errors**2)), float(np.abs(errors).mean())
    variance = setup.objective(criterion="variance", h=settings.h)
    ends = np.array([alphas[0], alphas[-1], kl_alphas[-1]])
    start, end, by_kl = variance.criterion(ends)
    text = (
        f"Aiming at h took the variance from {start:.3g} to {end:.3g}, "
        f"at α = {alpha_text(alphas[-1])}. Aiming at KL "
        f"led to {alpha_text(kl_alphas[-1])}, where it is {by_kl:.3g}. "
        f"Exact draws of the target give {plain:.3g}, "
        f"and no proposal can beat {spread**2:.3g}.{variance.caveat(ends)}"
    )
    found = checks.check_degeneracy(state.sample)
    found += checks.check_estimate("It", estimates[-1], estimates[-1].standard_error, truth)
    if not is_settled(variance.criterion, alphas[-2][None]):
        found.append(checks.infinite_variance())
    # Under 2%, a gain is within the error of the quadrature.
    gained = end < 0.98 * min(start, by_kl) and not variance.caveat(ends[1:2])
    holds = bool(gained and state.sample.ess >= MIN_LEARNING_ESS)
    return VarianceOutcome(
        Verdict(holds, text, Trust("the last estimate of h, by the run that aims at it", found)),
        settings,
        setup,
        objective,
        np.array(alphas),
        kl_alphas,
        np.array(estimates[1:]),
        setup.n * np.array([estimate.standard_error for estimate in estimates[1:]]) ** 2,
        plain,
        spread**2,
        xs[:, 0],
        np.abs(np.asarray(h(xs)) - truth) * np.exp(problem.logpdf(xs)) / spread,
        np.exp(
            [log_smoothed_target(kernel, problem.logpdf, problem.draws[:512], xs) for kernel in setup.kernels]
        ),
        sample=state.sample,
    )


EXPERIMENT = Experiment(
    VarianceSettings,
    run,
    PRESETS,
    controls=("criterion", "h"),
    precomputed={"h": ("mean", "second-moment", "tail")},
)
