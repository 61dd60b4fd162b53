"""Robert's slides on Population Monte Carlo: the opening part, on MCMC."""

import numpy as np

from pmc_core.lessons.papers.claim import Claim, Effort, Finding, near
from pmc_core.problems.valley import VALLEY, logpdf


def _missed_mass(effort: Effort) -> Finding:
    walks = effort.run("metropolis")
    seen, failed = walks.seen[-1], walks.failed
    xs = np.linspace(-9, VALLEY, 2001)
    left = np.trapezoid(np.exp(logpdf(xs[:, None])), xs)
    ours = f"median sum {np.median(seen):.3f}; {failed:.0%} of chains miss a mode"
    return Finding(
        f"first mode holds {left:.3f}", ours, bool(failed > 0.5), near(np.median(seen), left, 0.04)
    )


def _trapped(effort: Effort) -> Finding:
    sweeps = 2000 if effort.full else 800
    stuck = effort.run("gibbs/trapped", budget=sweeps).failing[0, -1]
    return Finding("", f"{stuck:.0%} still there after {sweeps:,} sweeps", bool(stuck > 0.5))


def _adaptation(effort: Effort) -> Finding:
    result = effort.run("adaptive", steps=2000 if effort.full else 800)
    failed = result.failing[:, -1]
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
