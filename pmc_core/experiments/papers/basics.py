"""Robert's slides on Population Monte Carlo: the opening part, on MCMC."""

import numpy as np

from pmc_core.experiments.basics import adaptive, gibbs, metropolis
from pmc_core.experiments.papers.claim import Claim, Effort, Finding, near


def _missed_mass(effort: Effort) -> Finding:
    seen = metropolis.run(metropolis.MetropolisSettings(seed=effort.seed), effort.progress).seen[-1]
    xs = np.linspace(-9, metropolis.VALLEY, 2001)
    left = np.trapezoid(np.exp(metropolis.logpdf(xs[:, None])), xs)
    failed = np.mean(seen < metropolis.SEEN_ENOUGH)
    ours = f"median sum {np.median(seen):.3f}; {failed:.0%} of chains miss a mode"
    return Finding(
        f"first mode holds {left:.3f}", ours, bool(failed > 0.5), near(np.median(seen), left, 0.04)
    )


def _trapped(effort: Effort) -> Finding:
    settings = gibbs.GibbsSettings(
        trapped=True, budget=2000 if effort.full else 800, runs=10, seed=effort.seed
    )
    stuck = gibbs.run(settings, effort.progress).failing[0, -1]
    return Finding("", f"{stuck:.0%} still there after {settings.budget:,} sweeps", bool(stuck > 0.5))


def _adaptation(effort: Effort) -> Finding:
    result = adaptive.run(
        adaptive.AdaptiveSettings(steps=2000 if effort.full else 800, seed=effort.seed), effort.progress
    )
    failed = (result.distances[:, -1] > adaptive.TOLERANCE).mean(axis=1)
    return Finding(
        "",
        f"{failed[0]:.0%} and {failed[1]:.0%} of chains fail; controlled, {failed[2:].max():.0%} at most",
        result.verdict.holds,
    )


CLAIMS = (
    Claim(
        "Bimodal target, walk of variance 0.04", "the Riemann sum shows a missed mode", "mcmc", _missed_mass
    ),
    Claim("Gibbs in the false mode (our data)", "stays there", "mcmc?view=gibbs&preset=trapped", _trapped),
    Claim(
        "Fitted normal and kernel density, from a narrow start (our data)",
        "can fail to converge",
        "mcmc?view=adaptive",
        _adaptation,
    ),
)
