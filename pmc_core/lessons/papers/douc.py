"""Douc, Guillin, Marin and Robert (2007)."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.papers.claim import Claim, Effort, Finding, listed, near
from pmc_core.lessons.pmc.setup import PmcSettings, Setup
from pmc_core.problems.contingency import MLE
from pmc_core.problems.kernel_specs import gaussian_walks
from pmc_core.weights.diagnostics import share_carrying
from pmc_core.weights.sample import WeightedSample


def _last(setup: Setup, weighting: str, effort: Effort) -> tuple[FloatArray, WeightedSample]:
    for state in setup.states(weighting, effort.seed, effort.progress):
        alpha, sample = state.alpha, state.sample
    return alpha, sample


def _d_kernel(effort: Effort, alpha: str) -> Finding:
    setup = PmcSettings(
        target="normal", kernels=gaussian_walks(3, 10, 30), alpha=alpha, n=40_000, iterations=2
    ).setup()
    end, _ = _last(setup, "d-kernel", effort)
    stayed = near(end, setup.alpha, 0.04)
    return Finding(listed(setup.alpha), listed(end), stayed, stayed)


def _descent(effort: Effort) -> Finding:
    setup = PmcSettings(iterations=5).setup()
    land = setup.landscape()
    exact = land.criterion(land.limit_path("rao-blackwell", setup.alpha, 5))
    end = land.value(_last(setup, "rao-blackwell", effort)[0])
    falls = bool((np.diff(exact) < 0).all())
    return Finding(f"KL {listed(exact, 2)}", f"ends at {end:.2f}", falls, near(end, exact[-1], 0.03))


def _central_limit(effort: Effort) -> Finding:
    runs = 1000 if effort.full else 40
    result = effort.run("error-bars", runs=runs, iterations=2)
    ours = f"{listed(result.errors[-1, :2] * np.sqrt(result.sizes[-1]), 2)} over {runs} runs"
    return Finding(f"σ = {listed(result.spreads[:2], 2)}", ours, result.verdict.holds)


def _example_1(effort: Effort) -> Finding:
    setup = PmcSettings(target="douc-1", n=1000, iterations=9).setup()
    exact = setup.landscape().limit_path("rao-blackwell", setup.alpha, 9)[-1]
    end, _ = _last(setup, "rao-blackwell", effort)
    return Finding(listed(exact), listed(end), near(end, 1 / 3, 0.08), near(end, exact, 0.08))


def _example_2(effort: Effort) -> Finding:
    n, iterations = (50_000, 500) if effort.full else (3000, 30)
    setup = PmcSettings(target="douc-2", n=n, iterations=iterations).setup()
    land, (end, _) = setup.landscape(), _last(setup, "rao-blackwell", effort)
    best = land.criterion.optimum
    # The surface is flat near its minimum, so α wanders there while KL does not.
    arrived = near(land.value(end), land.value(best), 0.03)
    ours = f"{listed(end, 2)}; KL {land.value(end):.3f} (N = {n:,}, T = {iterations})"
    return Finding(
        f"{listed(best, 2)}; KL {land.value(best):.3f}", ours, arrived and bool(best.min() > 0.05), arrived
    )


def _table(effort: Effort) -> tuple[Setup, FloatArray, WeightedSample]:
    settings = PmcSettings(target="douc-3", n=50_000 if effort.full else 15_000, iterations=5)
    setup = settings.setup()
    return setup, *effort.once(settings, lambda: _last(setup, "rao-blackwell", effort))


def _table_mode(effort: Effort) -> Finding:
    setup, _, sample = _table(effort)
    best = sample.points[np.argmax(setup.problem.target.logpdf(sample.points))]
    return Finding(
        listed(MLE),
        listed(best),
        near(MLE, [-0.43, 4.06, 5.9], 0.005),
        near(best, MLE, 0.6 * setup.problem.std),
    )


def _table_posterior(effort: Effort) -> Finding:
    setup, _, sample = _table(effort)
    agrees = near(sample.mean(), setup.problem.mean, 4.5 * sample.mean_error())
    return Finding(f"means {listed(setup.problem.mean)}", listed(sample.mean()), agrees, agrees)


def _table_alpha(effort: Effort) -> Finding:
    setup, end, _ = _table(effort)
    exact = setup.landscape().limit_path("rao-blackwell", setup.alpha, 5)[-1]
    return Finding(
        listed(exact[5:8]),
        listed(end[5:8]),
        near(end[5:8], [0.003, 0.259, 0.738], 0.05),
        near(end, exact, 0.05),
    )


def _table_weights(effort: Effort) -> Finding:
    sample = _table(effort)[2]
    share, top = share_carrying(sample.weights, 0.95), float(sample.curve_of_proportions([0.01])[0])
    return Finding("", f"{share:.0%} carry 95%; 1% carry {top:.0%}", near([share, top], [0.2, 0.31], 0.06))


CLAIMS = (
    Claim(
        "Proposition 3.1: the D-kernel's α, from an equal start",
        "1/3 each",
        "?preset=stays-put&alpha=",
        lambda effort: _d_kernel(effort, ""),
    ),
    Claim(
        "Its argument from an unequal start, which the paper does not try",
        "implies that α stays put",
        "?preset=stays-put",
        lambda effort: _d_kernel(effort, "0.15, 0.6, 0.25"),
    ),
    Claim("Section 4: the update F lowers KL", "at every step", "simplex", _descent),
    Claim(
        "Theorem 5.2: the spread of weighted and resampled estimates",
        "σ² and σ² + Var h",
        "error-bars",
        _central_limit,
    ),
    Claim(
        "Example 1, figure 1 (our matrices): α within ten iterations",
        "1/3 each",
        "playground?preset=douc-1",
        _example_1,
    ),
    Claim(
        "Example 2, figure 2 (our matrices): where α goes",
        "to an interior minimum",
        "simplex?preset=douc-2",
        _example_2,
    ),
    Claim("Example 3: the maximum likelihood estimate", "−0.43, 4.06, 5.9", "contingency", _table_mode),
    Claim(
        "Example 3, figures 3 and 4: after five iterations",
        "the sample fits the posterior",
        "contingency",
        _table_posterior,
    ),
    Claim(
        "Example 3: α of kernels 6, 7 and 8",
        "0.003, 0.259, 0.738",
        "contingency",
        _table_alpha,
        "The exact recursion for the printed scales puts nearly all of α on kernel 8.",
    ),
    Claim(
        "Example 3: how uneven the weights are",
        "20% carry 95%; 1% carry 31%",
        "contingency",
        _table_weights,
        "Even the best mixture of the printed kernels gives weights more uneven than these.",
    ),
)
