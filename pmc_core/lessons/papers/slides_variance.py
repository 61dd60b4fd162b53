"""Robert's slides on Population Monte Carlo: adapting for the variance of one estimate."""

from functools import partial
from math import gamma

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.kernels import Independent
from pmc_core.lessons.kit.experiment import silent, tracked
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.papers.claim import CheckContext, Claim, Finding, Measured, Status, listed, near
from pmc_core.lessons.papers.pmc_paths import alpha_paths, exact_path
from pmc_core.lessons.papers.slides import LARGE
from pmc_core.lessons.pmc.printed_variances import PRINTED, SLIDES_KERNELS
from pmc_core.lessons.pmc.setup import PmcSettings, Setup
from pmc_core.problems import cir
from pmc_core.samplers.pmc.sampler import iterate_pmc

_MIN_VARIANCE = 2 / np.pi
_STRIKE, _DRIFT = 0.04, 2.0


def _three_proposals(n: int, iterations: int) -> Setup:
    return PmcSettings("normal", "0.1, 0.8, 0.1", n, iterations, kernels=SLIDES_KERNELS).setup()


def _table(context: CheckContext) -> Finding:
    setup, rows = _three_proposals(LARGE if context.full else 8000, max(PRINTED)), [t - 1 for t in PRINTED]

    def table(rng: np.random.Generator) -> FloatArray:
        alphas, variances = [], []
        for state in setup.states("rao-blackwell", rng, silent, "variance"):
            alphas.append(state.alpha)
            variances.append(setup.n * state.sample.mean_error()[0] ** 2)
        return np.column_stack([alphas[:-1], variances[1:]])[rows]

    ours, (path, error) = Measured.of(context.reruns(24, table)), exact_path(setup, "variance")
    exact = np.column_stack([path, setup.objective(criterion="variance").criterion(path)])[rows]
    # Several printed rows sum to 0.999, so the last decimal is allowed a whole unit.
    printed = near(exact, list(PRINTED.values()), ours.half_width * np.sqrt(setup.n / LARGE) + error + 0.001)
    return Finding(listed(exact[-1]), ours[-1].text(), Status.of(printed), ours.agrees(exact, error))


def variance_under_root_gamma(shape: float, n: int, rng: np.random.Generator) -> Measured:
    """Estimate the variance of ωx for π = N(0, 1), when x is ±√Gamma(shape, rate ½)."""
    x = np.sqrt(rng.gamma(shape, 2, n))
    weights = 2**shape * gamma(shape) * x ** (1 - 2 * shape) / np.sqrt(2 * np.pi)
    return Measured.of((weights * x) ** 2)


def _best_proposal(context: CheckContext) -> Finding:
    rng, n = np.random.default_rng(context.seed), 10 * LARGE if context.full else LARGE
    printed, corrected = (variance_under_root_gamma(shape, n, rng) for shape in (0.5, 1))
    return Finding(
        f"1, where the least is {_MIN_VARIANCE:.3f}",
        printed.text(),
        Status.of(printed.agrees(_MIN_VARIANCE)),
        printed.agrees(1) and corrected.agrees(_MIN_VARIANCE),
        f"That distribution is N(0, 1) again. With shape 1 the variance is {corrected.mean:.3f}.",
    )


def _h_divergence(context: CheckContext) -> Finding:
    setup = _three_proposals(LARGE if context.full else 4000, 19)
    paths = alpha_paths(setup, 16, context, criterion="h-divergence")
    (path, error), variance = exact_path(setup, "h-divergence"), setup.objective(criterion="variance")
    first, last = variance.criterion(paths[:, 0]), variance.criterion(paths[:, -1])
    return Finding(
        f"σ² = {variance.value(path[-1]):.3f}; the least is {_MIN_VARIANCE:.3f}",
        f"σ² from {first.mean():.3f} to {last.mean():.3f}",
        Status.of_differences(compare_means(last, first, paired=True)),
        Measured.of(paths[:, [1, -1]]).agrees(path[[1, -1]], error),
    )


def _put(context: CheckContext) -> Finding:
    proposals = cir.drifted_shocks(_DRIFT)
    kernels, payoff = [Independent(proposal) for proposal in proposals], partial(cir.payoff, strike=_STRIKE)
    n, iterations = (10_000, 8) if context.full else (2000, 3)

    def price_and_variances(rng: np.random.Generator) -> list[float]:
        states = iterate_pmc(
            proposals[1], kernels, proposals[1], n_particles=n, criterion="plain-variance", h=payoff, seed=rng
        )
        _, first, *_, last = (state.sample for state in tracked(states, iterations + 1, silent))
        before, after = (np.exp(sample.log_weights) * payoff(sample.points) for sample in (first, last))
        return [after.mean(), before.var(), after.var()]

    prices, before, after = context.reruns(16, price_and_variances).T
    ours, exact = Measured.of(prices), cir.euler_moments(_STRIKE)[0]
    return Finding(
        f"price {exact:.6f}",
        f"{ours.text(6)}; adapting divides the variance by {before.mean() / after.mean():.1f}",
        Status.of_differences(compare_means(np.log(after), np.log(before), paired=True)),
        ours.agrees(exact),
    )


CLAIMS = (
    Claim(
        "variance-table",
        "Variance table, with the optimal proposal mended: every row (shown: α and σ² at t = 20)",
        listed(PRINTED[20]),
        "variance?preset=slides-table",
        _table,
    ),
    Claim(
        "root-gamma",
        "The variance under ±√Gamma(½, ½)",
        "the least possible",
        "variance?preset=three-proposals",
        _best_proposal,
    ),
    Claim(
        "h-divergence",
        "The h-divergence at t = 20, on the variance example",
        "the variance falls",
        "variance?preset=h-divergence",
        _h_divergence,
        addition=True,
    ),
    Claim(
        "put",
        "Cox-Ingersoll-Ross put (our constants): adapted α against equal shares",
        "the variance falls",
        "variance?view=put&preset=rare",
        _put,
        addition=True,
    ),
)
