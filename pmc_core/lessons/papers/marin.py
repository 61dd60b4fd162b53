"""Marin, Pudlo and Sedki on the consistency of AMIS. Their genetics example is replaced by our stand-in."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.target import Target
from pmc_core.densities.truncated import TruncatedGaussian
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.papers.claim import CheckContext, Claim, Finding, Measured, Status, listed
from pmc_core.problems import named_problem
from pmc_core.problems.boxed import boxed
from pmc_core.samplers.adaptive import Stage
from pmc_core.samplers.amis.sampler import Amis


def _stages(target: Target, variant: str, context: CheckContext, rng: np.random.Generator) -> list[Stage]:
    """Run AMIS with the paper's sizes 100t and truncated Gaussians, starting from one that spans the box."""
    sizes = [100 * t for t in range(1, (45 if context.full else 20) + 1)]
    start = TruncatedGaussian(
        target.bounds.mean(axis=1), (np.ptp(target.bounds, axis=1) / 4) ** 2, target.bounds
    )
    return list(Amis(start, sizes, variant).states(target, rng))


def _fit(stage: Stage) -> FloatArray:
    """Return the fitted proposal's means, and then its sds."""
    assert isinstance(stage.fitted, TruncatedGaussian)
    return np.concatenate([stage.fitted.mean, stage.fitted.sd])


@dataclass(frozen=True, eq=False)
class _Runs:
    """A row per run on the stand-in: the output's three distances and its means, and the last fit."""

    distances: FloatArray
    means: FloatArray
    fits: FloatArray


def _genetics(variant: str, context: CheckContext) -> _Runs:
    problem, runs = boxed("genetics"), 40 if context.full else 28

    def measure(rng: np.random.Generator) -> FloatArray:
        last = _stages(problem.target, variant, context, rng)[-1]
        weights = last.sample.weights
        return np.concatenate([problem.distances(last.points, weights), weights @ last.points, _fit(last)])

    return context.once(variant, lambda: _Runs(*np.split(context.reruns(runs, measure), [3, 5], axis=1)))


def _converges(context: CheckContext) -> Finding:
    """Check the fitted proposal, since importance sampling finds the means even if it never adapts.

    The theorem is a limit, and the genetics example is far from it at these sizes, so a simpler target
    decides.
    """
    truth = named_problem("mixture-1d")
    target, exact = Target(truth.logpdf, 1, bounds=[(-10, 20)]), np.concatenate([truth.mean, truth.std])

    def first_and_last_fits(rng: np.random.Generator) -> list[FloatArray]:
        first, *_, last = _stages(target, "modified", context, rng)
        return [_fit(first), _fit(last)]

    fits = context.reruns(32, first_and_last_fits)
    ours, (first, last) = Measured.of(fits[:, -1]), np.linalg.norm(fits - exact, axis=2).T
    ratios = _genetics("modified", context).fits[:, 2:].mean(axis=0) / boxed("genetics").grid.std
    return Finding(
        f"mean and sd {listed(exact)}",
        f"{ours.text()}; one run's error goes from {first.mean():.2f} to {last.mean():.2f}. On the genetics "
        f"stand-in the fitted sds are {ratios[0]:.0%} and {ratios[1]:.0%} of the true ones",
        Status.of_differences(compare_means(np.log(last), np.log(first), paired=True)),
        ours.agrees(exact),
    )


def _beats(baseline: str, context: CheckContext) -> Finding:
    runs, truth = _genetics("modified", context), boxed("genetics").grid.mean
    modified, other = runs.distances, _genetics(baseline, context).distances
    # AMIS is consistent, not unbiased, and enough reruns show it. We allow a bias of one run's sd.
    means = Measured.of(runs.means, bias=runs.means.std(axis=0))
    differences = [
        compare_means(ours, theirs) for ours, theirs in zip(np.log(modified.T), np.log(other.T), strict=True)
    ]
    ours = (
        f"median L∞ {np.median(modified[:, -1]):.4f} against {np.median(other[:, -1]):.4f}, "
        f"in {len(modified)} runs each; modified gives {means.text(4)}"
    )
    status, remark = Status.of_differences(*differences), "On our stand-in, the rival is ahead."
    if status is Status.TOO_CLOSE:
        status = Status.UNDECIDABLE
        remark = "They are too close to rank on our stand-in, and the paper's target needs outside programs."
    return Finding(f"θ, M = {listed(truth, 4)}", ours, status, means.agrees(truth), remark)


_FIGURE = "amis?view=amis-race&preset=figure-1-small"
CLAIMS = (
    Claim(
        "converges",
        "Theorem 2, with sizes 100t (our normal mixture): the fitted proposal",
        "converges to the target's moments",
        "amis?preset=genetics",
        _converges,
    ),
    Claim(
        "beats-naive",
        "Figure 1 (our stand-in): modified against naive recycling",
        "better in all three distances",
        _FIGURE,
        partial(_beats, "naive"),
    ),
    Claim(
        "beats-original",
        "Figure 1 (our stand-in): modified against original AMIS",
        "better in all three distances",
        _FIGURE,
        partial(_beats, "original"),
    ),
)
