"""Robert's slides on Population Monte Carlo: the opening part, on MCMC."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.experiment import tracked
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.papers.claim import CheckContext, Claim, Finding, Measured, Status, listed
from pmc_core.mcmc.gibbs import mixture_gibbs
from pmc_core.mcmc.metropolis import random_walk, riemann_mass
from pmc_core.problems import named_problem
from pmc_core.problems.bimodal import VALLEY, logpdf
from pmc_core.problems.mixture_means import PRIOR_VARIANCE, simulated

_PRINTED_SCALE, _GOOD_SCALE = 0.2, 2.5


def _missed_mass(context: CheckContext) -> Finding:
    rng, chains = np.random.default_rng(context.seed), 2000 if context.full else 200

    def riemann_sums(scale: float) -> FloatArray:
        walk = random_walk(logpdf, np.full((chains, 1), -1.0), scale, rng)
        visited = np.array([step.points for step in tracked(walk, 500, context.progress)])
        return riemann_mass(visited[..., 0], np.exp(logpdf(visited)))

    narrow, tuned = riemann_sums(_PRINTED_SCALE), riemann_sums(_GOOD_SCALE)
    xs = np.linspace(-9, VALLEY, 2001)
    first_mode = np.trapezoid(np.exp(logpdf(xs[:, None])), xs)
    # A chain has missed a mode if its sum is nearer to one mode's mass than to the whole.
    missed, missed_if_tuned = (sums < (first_mode + 1) / 2 for sums in (narrow, tuned))
    return Finding(
        f"first mode holds {first_mode:.3f}",
        f"median sum {np.median(narrow):.3f}; {missed.mean():.0%} of {chains:,} chains miss a mode, "
        f"against {missed_if_tuned.mean():.0%} with a good scale",
        Status.of_differences(compare_means(missed_if_tuned, missed)),
    )


def _trapped(context: CheckContext) -> Finding:
    model, truth = simulated(500, 0.7), named_problem("mixture-means").mean
    chains, sweeps = (50, 2000) if context.full else (16, 800)
    starts = np.repeat([model.second_mode, truth], chains, axis=0)
    gibbs = mixture_gibbs(
        model.data, model.share, PRIOR_VARIANCE, starts, np.random.default_rng(context.seed)
    )
    trapped, control = np.split(np.array(list(tracked(gibbs, sweeps, context.progress))), 2, axis=1)
    stayed, means = model.in_second_mode(trapped[-1]), Measured.of(control.mean(axis=0))
    return Finding(
        f"means {listed(truth)}",
        f"{stayed.mean():.0%} of {chains} chains are still there after {sweeps:,} sweeps; "
        f"from the main mode, {means.text()}",
        Status.of_differences(compare_means(1 - stayed, stayed, paired=True)),
        means.agrees(truth),
    )


def _adaptation(context: CheckContext) -> Finding:
    chains, steps = (200, 2000) if context.full else (80, 600)
    failed = context.run("adaptive", variance=0.1, offset=1.0, steps=steps, chains=chains).failed[:, -1]
    invalid, controlled = failed[:2], max(failed[2:5], key=np.sum)
    ours = (
        f"{invalid[0].mean():.0%} and {invalid[1].mean():.0%} of {chains} chains fail after {steps:,} steps; "
        f"controlled, {controlled.mean():.0%} at most"
    )
    return Finding("", ours, Status.of_differences(*(compare_means(controlled, each) for each in invalid)))


CLAIMS = (
    Claim(
        "missed-mode",
        "Bimodal target, walk of variance 0.04",
        "the Riemann sum shows a missed mode",
        "mcmc?preset=timid",
        _missed_mass,
    ),
    Claim(
        "trapped",
        "Gibbs in the false mode (our data)",
        "stays there",
        "mcmc?view=gibbs&preset=trapped",
        _trapped,
    ),
    Claim(
        "narrow-start",
        "Fitted normal and kernel density, from a narrow start (our data)",
        "can fail to converge",
        "mcmc?view=adaptive&preset=narrow-start",
        _adaptation,
    ),
)
