"""Malefaki and Iliopoulos on importance sampling and jump processes."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, midpoints
from pmc_core.lessons.basics import jump_setup
from pmc_core.lessons.basics.proposals_1d import proposal_1d
from pmc_core.lessons.papers.claim import CheckContext, Claim, Finding, Measured, Status, listed, near

_EXAMPLE = jump_setup.Example(proposal_1d("cauchy", 0, 10), 1.0)


@dataclass(frozen=True, eq=False)
class _Distances:
    """Distances from π: the exact total variation, and our paths' Kolmogorov distance, ± `noise`."""

    exact: FloatArray
    ours: FloatArray
    noise: float
    sound: bool

    @property
    def text(self) -> str:
        return f"Kolmogorov {listed(self.ours)} ± {self.noise:.3f}"


def _distances(scheme: str, times: list[float], context: CheckContext) -> _Distances:
    paths, moments, grid = 200_000 if context.full else 80_000, np.array(times, dtype=float), _EXAMPLE.grid
    exact, noise = _EXAMPLE.distributions(scheme, moments), jump_setup.sampling_noise(paths)
    ours = jump_setup.cell_frequencies(
        _EXAMPLE.states(scheme, moments, paths, np.random.default_rng(context.seed))
    )
    sound = near(jump_setup.kolmogorov(ours, exact), 0, noise)
    return _Distances(grid.total_variation(exact), jump_setup.kolmogorov(ours, grid.target), noise, sound)


def _figure_1(context: CheckContext) -> Finding:
    found = _distances("deterministic", [1, 3, 10], context)
    falls = (np.diff(found.ours) < -2 * found.noise).all()
    return Finding(f"total variation {listed(found.exact)}", found.text, Status.of(falls), found.sound)


def _largest_weight(context: CheckContext) -> Finding:
    draws = _EXAMPLE.proposal.sample(100_000, np.random.default_rng(context.seed))
    top, exact = np.sort(_EXAMPLE.process.means(draws))[-20:], _EXAMPLE.bound
    # The paper uses it as an upper bound, so it rounds up.
    status = Status.of(0 <= 6.905 - exact < 0.001)
    # The largest of many draws is nearer to the peak than to the twentieth largest.
    return Finding(f"{exact:.5f}", f"{top[-1]:.5f}", status, near(top[-1], exact, np.ptp(top)))


def _threshold(context: CheckContext) -> Finding:
    found = _distances("exponential", [31.8], context)
    exact = found.exact[0]
    return Finding(f"total variation {exact:.2g}", found.text, Status.of(exact < 0.01), found.sound)


def _printed_bound(context: CheckContext) -> Finding:
    found = _distances("sahu-zhigljavsky", [3], context)
    exact, corrected = found.exact[0], _EXAMPLE.rate("sahu-zhigljavsky") ** 3
    return Finding(
        f"total variation {exact:.4f}",
        found.text,
        Status.of(exact <= (1 + _EXAMPLE.bound) ** -3),
        found.sound and bool(exact <= corrected),
        f"The bound is false. The right one is (κw* ÷ (1 + κw*))ᵗ, here {corrected:.2f}.",
    )


def _other_bounds(context: CheckContext) -> Finding:
    times, schemes = np.arange(1.0, 31), ("exponential", "gasemyr", "metropolis-hastings")
    distances = {name: _EXAMPLE.grid.total_variation(_EXAMPLE.distributions(name, times)) for name in schemes}
    ratios = [(distances[name] / _EXAMPLE.rate(name) ** times).max() for name in schemes]
    runs = [_distances(name, [3], context) for name in schemes]
    return Finding(
        f"distance ÷ bound at most {listed(ratios, 2)}",
        f"Kolmogorov {listed([run.ours for run in runs])} ± {runs[0].noise:.3f} at t = 3",
        Status.of(max(ratios) <= 1),
        all(run.sound for run in runs),
    )


def _unbiased(context: CheckContext) -> Finding:
    paths, times = 200_000 if context.full else 40_000, midpoints(np.linspace(0, 10, 41))
    states = _EXAMPLE.states(
        "exponential", times, paths, np.random.default_rng(context.seed), stationary=True
    )
    ours, exact = Measured.of(states.mean(axis=0)), _EXAMPLE.grid.mean
    return Finding(f"{exact:.3f}", ours.text(), Status.of(ours.agrees(exact)), ours.agrees(exact))


CLAIMS = (
    Claim("jump-laws", "Figure 1: the distribution of Y at t = 1, 3, 10", "approaches π", "jump", _figure_1),
    Claim("largest-weight", "Example 3.1: the largest weight", "6.905", "jump", _largest_weight),
    Claim(
        "threshold",
        "Example 3.1: the distance at t = 31.8",
        "below 0.01",
        "jump?preset=exponential",
        _threshold,
    ),
    Claim(
        "false-bound",
        "The Sahu-Zhigljavsky bound (1 + κw*)⁻ᵗ at t = 3",
        "at most 0.0020",
        "jump?preset=false-bound",
        _printed_bound,
    ),
    Claim(
        "other-bounds",
        "The exponential, Gåsemyr and Metropolis-Hastings bounds",
        "hold",
        "jump",
        _other_bounds,
    ),
    Claim(
        "unbiased",
        "The time average from a stationary start",
        "unbiased",
        "jump?view=stationary&preset=exponential-start",
        _unbiased,
    ),
)
