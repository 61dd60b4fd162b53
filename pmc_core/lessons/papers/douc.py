"""Douc, Guillin, Marin and Robert (2007): the theory, and examples 1 and 2."""

from functools import partial

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.papers.claim import CheckContext, Claim, Finding, Measured, Status, listed
from pmc_core.lessons.papers.pmc_paths import alpha_paths, compare_alphas, exact_path
from pmc_core.lessons.pmc.setup import PmcSettings
from pmc_core.problems.kernel_specs import gaussian_walks
from pmc_core.weights.resampling import draw_indices

_POPULATION = 100


def _d_kernel(alpha: str, context: CheckContext) -> Finding:
    # Each of these walks is wide enough for its own weights to have a finite variance.
    walks, n = gaussian_walks(3, 10, 30), 100_000 if context.full else 4000
    setup = PmcSettings(target="normal", kernels=walks, alpha=alpha, n=n, iterations=2).setup()
    ours = Measured.of(alpha_paths(setup, 24, context, "d-kernel")[:, -1])
    stayed = ours.agrees(setup.alpha)
    return Finding(listed(setup.alpha), ours.text(), Status.of(stayed), stayed)


def _descent(context: CheckContext) -> Finding:
    setup = PmcSettings(n=50_000 if context.full else 5000, iterations=3).setup()
    run = compare_alphas(setup, [1, 2, 3], 16, context)
    exact, ours = (
        setup.objective().criterion(np.vstack([setup.alpha, path])) for path in (run.exact, run.ours.mean)
    )
    falls = (np.diff([exact, ours]) < 0).all()
    return Finding(f"KL {listed(exact, 2)}", f"KL {listed(ours, 2)}", Status.of(falls), run.sound)


def resampled_mean(values: FloatArray, weights: FloatArray, rng: np.random.Generator) -> float:
    return float(values[draw_indices(weights, len(values), "multinomial", rng)].mean())


def _central_limit(context: CheckContext) -> Finding:
    """Check the theorem by splitting one large run into many small populations.

    This is valid because the particles are independent, given the past.
    """
    setup = PmcSettings(target="mixture-1d", n=100_000, iterations=2).setup()

    def estimates(rng: np.random.Generator) -> FloatArray:
        *_, last = setup.states("rao-blackwell", rng, silent)
        indices = rng.permutation(setup.n).reshape(-1, _POPULATION)
        populations = zip(
            last.sample.points[indices, 0], softmax(last.sample.log_weights[indices.T]).T, strict=True
        )
        return np.array([[weights @ x, resampled_mean(x, weights, rng)] for x, weights in populations])

    errors = context.reruns(16 if context.full else 4, estimates).reshape(-1, 2) - setup.problem.mean[0]
    weighted = setup.objective(criterion="variance").value(exact_path(setup)[0][-2])
    exact = np.array([weighted, weighted + setup.problem.std[0] ** 2])
    # The theorem is a limit, which a finite population misses by a share of order 1/N.
    ours = Measured.of(_POPULATION * errors**2, bias=exact / _POPULATION)
    agrees = ours.agrees(exact)
    return Finding(
        listed(exact, 2), f"{ours.text(2)} in {ours.runs:,} populations", Status.of(agrees), agrees
    )


def _example_1(context: CheckContext) -> Finding:
    setup = PmcSettings(target="douc-1", n=1000, iterations=9).setup()
    run = compare_alphas(setup, [1, 9], 100 if context.full else 24, context)
    arrived = run.ours[-1].agrees(1 / 3)
    return Finding(listed(run.exact[-1]), run.ours[-1].text(), Status.of(arrived), run.sound)


def _example_2(context: CheckContext) -> Finding:
    n, iterations = (50_000, 50) if context.full else (4000, 20)
    setup = PmcSettings(target="douc-2", n=n, iterations=iterations).setup()
    run, best = compare_alphas(setup, [1, iterations], 16, context), setup.objective().criterion.optimum
    return Finding(
        f"the minimum is at {listed(best, 2)}",
        f"{run.ours[-1].text(2)} (N = {n:,}, T = {iterations})",
        Status.of(run.ours[-1].agrees(best, run.exact_error)),
        run.sound,
    )


CLAIMS = (
    Claim(
        "equal-start",
        "Proposition 3.1: the D-kernel's α, from an equal start",
        "1/3 each",
        "?preset=stays-put&alpha=",
        partial(_d_kernel, ""),
    ),
    Claim(
        "unequal-start",
        "The D-kernel's α, from an unequal start",
        "α stays put",
        "?preset=stays-put",
        partial(_d_kernel, "0.15, 0.6, 0.25"),
        addition=True,
    ),
    Claim("descent", "Section 4: the update F lowers KL", "at every step", "simplex", _descent),
    Claim(
        "central-limit",
        "Theorem 5.2: N × the variance of weighted and resampled estimates",
        "σ² and σ² + Var h",
        "error-bars?preset=skewed",
        _central_limit,
    ),
    Claim(
        "example-1",
        "Example 1, figure 1 (our matrices): α within ten iterations",
        "1/3 each",
        "playground?preset=douc-1",
        _example_1,
    ),
    Claim(
        "example-2",
        "Example 2, figure 2 (our matrices): where α goes",
        "near the minimum of KL",
        "simplex?preset=douc-2",
        _example_2,
    ),
)
