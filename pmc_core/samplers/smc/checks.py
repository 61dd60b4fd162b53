"""The checks of a tempered run: on its population, and on mass that the particles never reached."""

from collections.abc import Sequence

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import StudentT
from pmc_core.densities.mixture import Mixture
from pmc_core.diagnostics.run import RunWarning
from pmc_core.diagnostics.sample_checks import DEFAULT, check_precision, check_weights, leverage, place
from pmc_core.modes.mode import Mode, important
from pmc_core.modes.newton import step_cost
from pmc_core.modes.search import Search
from pmc_core.modes.unconstrained import FARTHEST, UnconstrainedTarget
from pmc_core.weights.families import FamilySample

_MIN_FAMILIES, _LARGEST_AUTOCORRELATION = 25, 0.8
_ROUNDS, _MAX_PROBES_A_ROUND, _WIDENINGS = 4, 400, (1, 3, 12)
# The probes measure the region of this share of the particles.
_HIGHEST = 0.01
# This much may be missing: a share of the mass, and a shift of a mean in sds.
_MAX_MASS, _MAX_SHIFT = 0.02, 0.05
# The search may cost this many steps of Newton's method, within these numbers of evaluations.
_SEARCH_STEPS, _SEARCH_EVALUATIONS, _SEARCH_WAVES = 60, (1500, 25_000), 4
_MAX_MODES, _PROBES_A_MODE, _LARGEST_MISSED_MODE = 6, 60, 0.05


def probe_count(n_particles: int) -> int:
    return _ROUNDS * min(n_particles // 5, _MAX_PROBES_A_ROUND)


def check_population(
    sample: FamilySample, bounds: FloatArray, temperatures: Sequence[float], autocorrelations: Sequence[float]
) -> list[RunWarning]:
    found = [*check_precision(sample, bounds), *check_weights(sample, DEFAULT)]
    if (families := sample.effective_families) < _MIN_FAMILIES:
        text = f"The particles descend from only {int(families)} equal families, too few for an error bar."
        found.append(RunWarning(text, "few-families", families, _MIN_FAMILIES))
    if (worst := max(autocorrelations)) > _LARGEST_AUTOCORRELATION:
        text = f"At temperature {temperatures[autocorrelations.index(worst) - 1]:.2g} the moves did not mix."
        found.append(RunWarning(text, "poor-mixing", worst, _LARGEST_AUTOCORRELATION))
    return found


def _unconstrained(space: UnconstrainedTarget, sample: FamilySample) -> FloatArray | None:
    """Return the particles of positive weight in unconstrained coordinates, if floating point allows."""
    free = space.to_free(sample.points[sample.weights > 0])
    return free if np.abs(free).max() < FARTHEST and (free.var(axis=0) > 1e-250).all() else None


def _around(points: FloatArray, weights: FloatArray, least: FloatArray) -> list[StudentT]:
    centre = weights @ points
    variances = np.maximum(weights @ (points - centre) ** 2, least)
    return [StudentT(centre, variances * widening**2, 3) for widening in _WIDENINGS]


def check_unreached_mass(
    sample: FamilySample,
    ratios: FloatArray,
    initial: Distribution,
    target: CountedTarget,
    rng: np.random.Generator,
) -> list[RunWarning]:
    """Measure, by importance sampling, the region where the log `ratios` of target to start are highest.

    That region fills only at the last temperatures, and this estimate owes nothing to the moves having mixed.
    """
    if (free := _unconstrained(space := UnconstrainedTarget(target), sample)) is None:
        return []
    mean, std, n = sample.mean(), sample.std(), probe_count(len(sample)) // _ROUNDS
    alive = ratios[sample.weights > 0]
    floor, least = np.quantile(alive, 1 - _HIGHEST), 1e-8 * free.var(axis=0)

    def effects(points: FloatArray, masses: FloatArray) -> FloatArray:
        return np.append(masses.sum(), masses @ ((points - mean) / std))

    held, high = effects(sample.points[ratios > floor], sample.weights[ratios > floor]), free[alive >= floor]
    # Where the start is cut off, the region need not touch those particles.
    wide = StudentT(free.mean(axis=0), 6 * free.var(axis=0), 3)
    components = first = [*_around(high, np.full(len(high), 1 / len(high)), least), wide]
    surpluses = []
    for _ in range(_ROUNDS):
        proposal = Mixture(np.full(len(components), 1 / len(components)), components)
        probes = proposal.sample(n, rng)
        (points, log_jacobian), log_densities = space.to_target(probes), space.logpdf(probes)
        with np.errstate(invalid="ignore"):
            inside = log_densities - log_jacobian - initial.logpdf(points) > floor + 1e-9 * (1 + abs(floor))
        log_masses = (log_densities - proposal.logpdf(probes))[inside] - sample.log_evidence - np.log(n)
        surpluses.append(effects(points[inside], np.exp(np.minimum(log_masses, 50))) - held)
        if inside.sum() > 4:
            components = first + _around(probes[inside], softmax(log_masses / 2), least)
    # One lucky probe can make one round's estimate as large as it likes, but not two.
    values = np.sort(np.abs(surpluses), axis=0)[-2]
    shifts = np.maximum(_MAX_SHIFT, 2 * sample.mean_error() / std)
    limits = np.append(max(_MAX_MASS, sample.log_evidence_error), shifts)
    if values[worst := (values / limits).argmax()] <= limits[worst]:
        return []
    text = (
        "The target has mass that the particles did not reach, where the start has little or none. Give the "
        "start heavier tails there."
    )
    return [RunWarning(text, "unreached-mass", values[worst], limits[worst])]


def check_missed_modes(
    sample: FamilySample, first_draws: FloatArray, target: CountedTarget, rng: np.random.Generator
) -> list[RunWarning]:
    """Search for modes, and warn of one that holds over twice the mass that the particles give it.

    A narrow mode holds almost nothing at low temperatures, so tempering passes it by. The search stays near
    the first draws and the particles, so that it never asks the density for extreme values.
    """
    seen = np.vstack([first_draws, sample.points])
    margin = np.ptp(seen, axis=0) / 2
    region = np.column_stack([seen.min(axis=0) - margin, seen.max(axis=0) + margin])
    space = UnconstrainedTarget(target, region)
    cost = step_cost(space.dim)
    spare = target.budget - target.evaluations - _MAX_MODES * _PROBES_A_MODE
    allowance = int(min(np.clip(_SEARCH_STEPS * cost, *_SEARCH_EVALUATIONS), spare))
    if allowance < 4 * cost or (free := _unconstrained(space, sample)) is None:
        return []
    weights = sample.weights[sample.weights > 0]
    limit, point = target.evaluations + allowance, free[weights.argmax()]
    start = Mode(point, float(space.logpdf(point)), np.diag(free.std(axis=0)))
    search = Search(space, limit, rng, start=start)
    search.run(limit, _SEARCH_WAVES)
    unit, radius = StudentT(np.zeros(space.dim), 1, 10), np.sqrt(space.dim) + 1.5

    def held(mode: Mode) -> float:
        return float(weights @ (mode.distance(free) < radius))

    modes = important(search.modes)
    least_covered = sorted(modes, key=lambda mode: np.log(held(mode) + 1e-9) - mode.log_mass)
    for mode in least_covered[:_MAX_MODES]:
        draws = unit.sample(_PROBES_A_MODE, rng)
        log_masses = space.logpdf(mode.point + draws @ mode.basis.T) - unit.logpdf(draws) + mode.log_volume
        masses = np.exp(np.minimum(log_masses - sample.log_evidence, 50)) / _PROBES_A_MODE
        # The largest is left out, since one lucky probe can be as large as it likes.
        mass = np.sort(masses * (np.linalg.norm(draws, axis=1) < radius))[:-1].sum()
        centre = space.to_target(mode.point[None])[0]
        if (missed := (mass - 2 * held(mode)) * leverage(centre, sample)[0]) > _LARGEST_MISSED_MODE:
            where = place(centre[0], sample)
            text = f"A mode was missed: a search found mass that the particles lack, near {where}."
            return [RunWarning(text, "missed-mode", missed, _LARGEST_MISSED_MODE)]
    return []
