"""Malefaki and Iliopoulos on importance sampling and jump processes."""

import numpy as np

from pmc_core.lessons.basics import jump_setup
from pmc_core.lessons.basics.line_laws import line_law
from pmc_core.lessons.papers.claim import Claim, Effort, Finding, listed, near

_EXAMPLE = jump_setup.Example(line_law("cauchy", 0, 10), 1.0)


def _distances(scheme: str, times: list[float], effort: Effort) -> tuple[list[float], list[float], bool]:
    """The exact total variation, the Kolmogorov distance of simulated paths, and whether those are right."""
    paths, moments = 200_000 if effort.full else 20_000, np.array(times)
    exact = _EXAMPLE.laws(scheme, moments)
    ours = jump_setup.cell_shares(_EXAMPLE.states(scheme, moments, paths, np.random.default_rng(effort.seed)))
    sound = near(jump_setup.kolmogorov(ours, exact), 0, jump_setup.sampling_noise(paths))
    return (
        list(_EXAMPLE.grid.total_variation(exact)),
        list(jump_setup.kolmogorov(ours, _EXAMPLE.grid.target)),
        sound,
    )


def _figure_1(effort: Effort) -> Finding:
    exact, ours, sound = _distances("deterministic", [1, 3, 10], effort)
    return Finding(
        f"total variation {listed(exact)}", f"Kolmogorov {listed(ours)}", ours[0] > ours[1] > ours[2], sound
    )


def _largest_weight(effort: Effort) -> Finding:
    ours = _EXAMPLE.process.means(_EXAMPLE.proposal.sample(100_000, np.random.default_rng(effort.seed))).max()
    return Finding(
        f"{_EXAMPLE.bound:.5f}", f"{ours:.5f}", near(ours, 6.905, 1e-3), near(ours, _EXAMPLE.bound, 1e-4)
    )


def _threshold(effort: Effort) -> Finding:
    (exact,), (ours,), sound = _distances("exponential", [31.8], effort)
    return Finding(
        f"total variation {exact:.2g}",
        f"Kolmogorov {ours:.3f}, with sampling noise",
        bool(exact < 0.01),
        sound,
    )


def _printed_bound(effort: Effort) -> Finding:
    (exact,), (ours,), sound = _distances("sahu-zhigljavsky", [3], effort)
    return Finding(
        f"total variation {exact:.4f}",
        f"at least {ours:.3f}",
        bool(exact <= (1 + _EXAMPLE.bound) ** -3),
        sound,
    )


def _other_bounds(effort: Effort) -> Finding:
    times, schemes = np.arange(1.0, 31), ("exponential", "gasemyr", "metropolis-hastings")
    ratios = [
        (_EXAMPLE.grid.total_variation(_EXAMPLE.laws(name, times)) / _EXAMPLE.rate(name) ** times).max()
        for name in schemes
    ]
    return Finding(f"distance ÷ bound at most {listed(ratios, 2)}", "–", bool(max(ratios) <= 1))


def _unbiased(effort: Effort) -> Finding:
    result = effort.run("stationary")
    return Finding(
        f"{_EXAMPLE.grid.mean:.3f}",
        f"{result.averages[1, -1]:.3f} ± {result.errors[1, -1]:.3f}",
        result.verdict.holds,
        result.verdict.holds,
    )


CLAIMS = (
    Claim("Figure 1: the law of Y at t = 1, 3, 10", "approaches π", "jump", _figure_1),
    Claim("Example 3.1: the largest weight", "6.905", "jump", _largest_weight),
    Claim("Example 3.1: the distance at t = 31.8", "below 0.01", "jump?preset=exponential", _threshold),
    Claim(
        "The Sahu-Zhigljavsky bound (1 + κw*)⁻ᵗ at t = 3",
        "at most 0.0020",
        "jump?preset=false-bound",
        _printed_bound,
        "The bound is false. The right one is (κw* ÷ (1 + κw*))ᵗ.",
    ),
    Claim("The exponential, Gåsemyr and Metropolis-Hastings bounds", "hold", "jump", _other_bounds),
    Claim("The time average from a stationary start", "unbiased", "jump?view=stationary", _unbiased),
)
