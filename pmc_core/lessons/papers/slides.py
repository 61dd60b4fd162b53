"""Robert's slides on Population Monte Carlo: the PMC part."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from pmc_core.lessons.kit import doubts
from pmc_core.lessons.papers.claim import Claim, Effort, Finding, listed, near
from pmc_core.lessons.pmc.printed_variances import PRINTED
from pmc_core.lessons.pmc.setup import PmcSettings
from pmc_core.problems import cir

TOY_1 = {16: (0.2652, 0.2413, 0.4936)}
TOY_2_EARLY = {2: (0.24415, 0.43145, 0.32443), 3: (0.19525, 0.52445, 0.28031)}
TOY_2_LATE = {5: (0.08223, 0.83092, 0.08691), 10: (0.0346, 0.94875, 0.01665)}


def _rows(
    target: str, printed: Mapping[int, Sequence[float]], tolerance: float
) -> Callable[[Effort], Finding]:
    def check(effort: Effort) -> Finding:
        setup = PmcSettings(
            target=target, n=100_000 if effort.full else 50_000, iterations=max(printed) - 1
        ).setup()
        rows = [t - 1 for t in printed]
        exact = setup.landscape().limit_path("rao-blackwell", setup.alpha, setup.iterations)[rows]
        ours = np.array(
            [state.alpha for state in setup.states("rao-blackwell", effort.seed, effort.progress)]
        )[rows]
        texts = ("; ".join(map(listed, table)) for table in (exact, ours))
        return Finding(
            next(texts), next(texts), near(ours, list(printed.values()), tolerance), near(ours, exact, 0.025)
        )

    return check


def _mixture_means(effort: Effort) -> Finding:
    setup = PmcSettings(target="mixture-means", n=1000, iterations=10).setup()
    sample = setup.run("rao-blackwell", effort.seed, effort.progress).sample
    holds = not doubts.of_sample(sample, setup.problem.mean, setup.problem.std)
    return Finding(f"means {listed(setup.problem.mean)}", listed(sample.mean()), holds, holds)


def _modes(effort: Effort) -> Finding:
    runs = 100 if effort.full else 20
    result = effort.run("modes", runs=runs)
    single, double = (keeper.kept[-1] for keeper in result.keepers)
    return Finding(
        "", f"both modes kept in {double:.0%} of {runs} runs, against {single:.0%}", result.verdict.holds
    )


def _variance_table(effort: Effort) -> Finding:
    result = effort.run("variance", n=100_000 if effort.full else 40_000)
    rows = [t - 1 for t in PRINTED]
    path = result.landscape.limit_path("rao-blackwell", result.setup.alpha, 19)
    exact = np.column_stack([path, result.landscape.criterion(path)])[rows]
    ours = np.column_stack([result.alphas[:-1], result.variances])[rows]
    return Finding(
        listed(exact[-1]),
        listed(ours[-1]),
        near(ours, list(PRINTED.values()), 0.03),
        near(ours, exact, 0.03),
    )


def _best_proposal(effort: Effort) -> Finding:
    """The variance for h(x) = x when x² is Gamma with shape 1/2, which makes x normal and the weights 1."""
    squares = np.random.default_rng(effort.seed).gamma(0.5, 2, 100_000)
    ours = float(squares.mean())
    return Finding(
        f"1, where the least is {2 / np.pi:.3f}",
        f"{ours:.3f}",
        near(ours, 2 / np.pi, 0.03),
        near(ours, 1, 0.03),
    )


def _h_divergence(effort: Effort) -> Finding:
    result = effort.run("variance", criterion="h-divergence")
    exact = result.landscape.limit_path("rao-blackwell", result.setup.alpha, 19)[-1]
    return Finding(
        f"α = {listed(exact)}",
        listed(result.alphas[19]),
        result.verdict.holds,
        near(result.alphas[19], exact, 0.03),
    )


def _put(effort: Effort) -> Finding:
    result = effort.run("put")
    price, plain = cir.euler_moments(result.settings.strike)
    ours = f"{result.prices[-1]:.3g}, with 1/{plain / result.variances[-1]:.0f} of the variance"
    return Finding(f"price {price:.3g}", ours, bool(result.variances[-1] < plain), result.verdict.holds)


def _printed(rows: Mapping[int, Sequence[float]]) -> str:
    return "; ".join(map(listed, rows.values()))


CLAIMS = (
    Claim("Toy 1: α at t = 16", _printed(TOY_1), "playground?preset=toy-1", _rows("mixture-1d", TOY_1, 0.04)),
    Claim(
        "Toy 2: α at t = 2 and 3",
        _printed(TOY_2_EARLY),
        "playground?preset=toy-2",
        _rows("normal", TOY_2_EARLY, 0.03),
    ),
    Claim(
        "Toy 2: α at t = 5 and 10",
        _printed(TOY_2_LATE),
        "playground?preset=toy-2",
        _rows("normal", TOY_2_LATE, 0.03),
        "From row 4 the printed table runs ahead of the exact recursion, which a large run follows.",
    ),
    Claim(
        "Mixture means (our data): N = 1,000, ten iterations",
        "finds the main mode",
        "playground?target=mixture-means&n=1000&iterations=10",
        _mixture_means,
    ),
    Claim("Double Rao-Blackwell against single", "recovers modes better", "double?view=modes", _modes),
    Claim(
        "Variance table, all rows; shown are α and σ² at t = 20",
        listed(PRINTED[20]),
        "variance?preset=slides-table",
        _variance_table,
    ),
    Claim(
        "The variance under ±√Gamma(½, ½)",
        "the least possible",
        "variance",
        _best_proposal,
        "That law is N(0, 1) again. The optimal proposal has shape 1, and with it the table reproduces.",
    ),
    Claim(
        "The h-divergence at t = 20",
        "nears the least variance",
        "variance?preset=h-divergence",
        _h_divergence,
    ),
    Claim("Cox-Ingersoll-Ross put (our constants)", "the variance falls", "variance?view=put", _put),
)
