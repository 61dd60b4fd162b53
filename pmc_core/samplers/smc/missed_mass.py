"""A look for mass that tempering never reached.

It lies where the target is highest against the start, since such places fill only at the last temperatures.
Importance sampling measures that region afresh, and owes nothing to the moves having mixed.
"""

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.mixture import Mixture
from pmc_core.modes.unconstrained import FARTHEST, FreeSpace
from pmc_core.samplers.smc.moves import Path
from pmc_core.samplers.smc.sampler import SmcState

_ROUNDS, _MOST_PROBES_A_ROUND, _WIDENINGS = 4, 400, (1, 3, 12)
# The region is that of this share of the particles.
_HIGHEST = 0.01
# What may be missing: a share of the mass, and a shift of a mean in sds.
_MOST_MASS, _MOST_SHIFT = 0.02, 0.05


def probe_count(n_particles: int) -> int:
    return _ROUNDS * min(n_particles // 5, _MOST_PROBES_A_ROUND)


def _around(points: FloatArray, weights: FloatArray, least: FloatArray) -> list[StudentT]:
    centre = weights @ points
    variances = np.maximum(weights @ (points - centre) ** 2, least)
    return [StudentT(centre, variances * widening**2, 3) for widening in _WIDENINGS]


def unreached_mass(path: Path, state: SmcState, rng: np.random.Generator) -> tuple[str, int]:
    """A warning or none, and the evaluations that it took."""
    sample, ratios, space = (
        state.sample,
        state.particles.log_ratio,
        FreeSpace(path.target, lambda count: None),
    )
    mean, std, n = sample.mean(), sample.std(), probe_count(len(sample)) // _ROUNDS
    alive = sample.weights > 0
    free = space.to_free(sample.points[alive])
    if not (np.abs(free).max() < FARTHEST and (free.var(axis=0) > 1e-250).all()):
        return "", 0
    floor, least = np.quantile(ratios[alive], 1 - _HIGHEST), 1e-8 * free.var(axis=0)
    is_high = ratios[alive] >= floor

    def effects(points: FloatArray, masses: FloatArray) -> FloatArray:
        return np.append(masses.sum(), masses @ ((points - mean) / std))

    held = effects(sample.points[ratios > floor], sample.weights[ratios > floor])
    first = _around(free[is_high], np.full(is_high.sum(), 1 / is_high.sum()), least)
    # Where the start is cut off, the region need not touch those particles.
    first.append(StudentT(free.mean(axis=0), 6 * free.var(axis=0), 3))
    bells, surpluses = first, []
    for _ in range(_ROUNDS):
        proposal = Mixture(np.full(len(bells), 1 / len(bells)), bells)
        probes = proposal.sample(n, rng)
        (points, log_jacobian), heights = space.to_target(probes), space.logpdf(probes)
        with np.errstate(invalid="ignore"):
            inside = heights - log_jacobian - path.start.logpdf(points) > floor + 1e-9 * (1 + abs(floor))
        log_masses = (heights - proposal.logpdf(probes))[inside] - sample.log_evidence - np.log(n)
        surpluses.append(effects(points[inside], np.exp(np.minimum(log_masses, 50))) - held)
        if inside.sum() > 4:
            bells = first + _around(probes[inside], softmax(log_masses / 2), least)
    # One lucky probe can make one round's estimate as large as it likes, but not two.
    mass, *shifts = np.sort(np.abs(surpluses), axis=0)[-2]
    limits = np.maximum(_MOST_SHIFT, 2 * sample.mean_error() / std)
    if mass > max(_MOST_MASS, sample.log_evidence_error) or (shifts > limits).any():
        return (
            "The target has mass that the particles did not reach, where the start has little or none. Give "
            "the start heavier tails there."
        ), space.evaluations
    return "", space.evaluations
