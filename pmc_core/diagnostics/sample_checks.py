"""The checks that need only a weighted sample."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import BoolArray, FloatArray
from pmc_core.diagnostics.run import RunWarning
from pmc_core.modes.unconstrained import FARTHEST
from pmc_core.weights.diagnostics import PARETO_ALARM, pareto_k
from pmc_core.weights.sample import WeightedSample


@dataclass(frozen=True)
class Limits:
    """How precise a sample must be. The errors are standard errors, and a moment's is a share of its sd.

    A heavy tail shortens error bars, so the limit on a moment falls from the first of `moment_errors` to the
    second as its k̂ rises through `_TAIL_INDICES`. A high k̂ alone describes only a shape, and is harmless
    while no draw holds more than `harmless_weight`.
    """

    ess: int
    moment_errors: tuple[float, float]
    evidence_error: float
    harmless_weight: float


# These aim at errors below a quarter of an sd, and the strict ones at a tenth.
DEFAULT = Limits(ess=100, moment_errors=(0.15, 0.1), evidence_error=0.1, harmless_weight=0.05)
STRICT = Limits(ess=500, moment_errors=(0.03, 0.017), evidence_error=0.025, harmless_weight=3e-4)

_TAIL_INDICES = (0.4, 0.7)
# In a small sample, a weight of this many times the average is harmless too.
_HARMLESS_AVERAGES = 5
# This outermost share of the draws may hold this share of the weight.
_EDGE_DRAWS, _EDGE_WEIGHT = 0.002, 0.04
_LARGEST_VALUE, _COARSEST_LOG_DENSITY = FARTHEST / 1e10, 0.02
_MIN_FLOATS_PER_SD, _MAX_MASS_ON_BOUND = 10, 0.03


def z_scores(points: FloatArray, sample: WeightedSample) -> FloatArray:
    """Return each coordinate's signed distance from the sample's mean, in its sds."""
    return np.clip((points - sample.mean()) / np.maximum(sample.std(), 1e-200), -1e50, 1e50)


def leverage(points: FloatArray, sample: WeightedSample) -> FloatArray:
    """Return how much a unit of weight at each point moves the answers: 1 in the bulk, z² / 4 at z sds."""
    values: FloatArray = np.hypot(1, np.abs(z_scores(points, sample)).max(axis=1) ** 2 / 4)
    return values


def place(point: FloatArray, sample: WeightedSample) -> str:
    """Return a point as it is written in a warning."""
    return ", ".join(f"{name} = {x:.4g}" for name, x in zip(sample.names, point, strict=True))


def _named(sample: WeightedSample, which: BoolArray) -> str:
    return ", ".join(np.array(sample.names)[which])


def check_precision(sample: WeightedSample, bounds: FloatArray) -> list[RunWarning]:
    """Warn where floating point has no digits left, since the weights then look even for no good reason."""
    if (size := (np.abs(sample.mean()) + sample.std()).max()) > _LARGEST_VALUE:
        text = "The draws run off towards infinity, so the density is improper, or its mass lies past 1e55."
        return [RunWarning(text, "diverging", size, _LARGEST_VALUE)]
    found = []
    if (spacing := np.spacing(abs(sample.log_evidence))) > _COARSEST_LOG_DENSITY:
        text = (
            f"The log density is about {sample.log_evidence:.2g} at the draws, so large that rounding hides "
            "its shape. The sampler may not have arrived, or a constant should be left out."
        )
        found.append(RunWarning(text, "rounded-density", spacing, _COARSEST_LOG_DENSITY))
    floats = sample.std() / np.maximum(np.spacing(np.abs(sample.mean())), 1e-200)
    if sample.ess > DEFAULT.ess and (coarse := floats < _MIN_FLOATS_PER_SD).any():
        text = f"The sd of {_named(sample, coarse)} is lost in rounding. Measure it from a nearer origin."
        found.append(RunWarning(text, "rounded-parameter", floats.min(), _MIN_FLOATS_PER_SD))
    if np.isfinite(bounds).any():
        gap = np.maximum(50 * np.spacing(np.abs(np.nan_to_num(bounds, posinf=0, neginf=0))), 1e-300)
        touching = (sample.points < bounds[:, 0] + gap[:, 0]) | (sample.points > bounds[:, 1] - gap[:, 1])
        if (piled := (masses := sample.weights @ touching) > _MAX_MASS_ON_BOUND).any():
            text = f"The draws of {_named(sample, piled)} pile up on a bound: the density may be improper."
            found.append(RunWarning(text, "mass-on-bound", masses.max(), _MAX_MASS_ON_BOUND))
    return found


def check_weights(sample: WeightedSample, limits: Limits) -> list[RunWarning]:
    """Warn of weight degeneracy: a low ESS, or a heavy tail with a draw that is heavy enough to matter."""
    found = []
    if sample.ess < limits.ess:
        text = f"The ESS is only {int(sample.ess + 1e-9):,}, below {limits.ess}."
        found.append(RunWarning(text, "low-ess", sample.ess, limits.ess))
    harmless = max(limits.harmless_weight, _HARMLESS_AVERAGES / len(sample))
    if sample.weights.max() > harmless and (k := sample.pareto_k) > PARETO_ALARM:
        digits = 2 if k > PARETO_ALARM + 0.005 else 4
        text = f"k̂ is {k:.{digits}f}, above {PARETO_ALARM}: part of the target is hardly reached."
        found.append(RunWarning(text, "high-pareto-k", k, PARETO_ALARM))
    return found


def check_errors(sample: WeightedSample, limits: Limits) -> list[RunWarning]:
    """Warn of a long error bar. Each variance has its own k̂, that of its terms (Vehtari et al. 2024)."""
    errors, allowed = sample_errors(sample), np.full(len(sample.names), min(limits.moment_errors))
    if (borderline := errors > allowed).any():
        columns = z_scores(sample.points, sample).T[borderline]
        tail_indices = [pareto_k(sample.weights * (1 + column**2)) for column in columns]
        allowed[borderline] = np.interp(tail_indices, _TAIL_INDICES, limits.moment_errors)
    if (noisy := errors > allowed).any():
        worst = (errors / allowed).argmax()
        text = (
            f"The mean or sd of {_named(sample, noisy)} rests on too few draws, or does not exist: a "
            f"standard error is {errors[worst]:.1%} of the sd."
        )
        return [RunWarning(text, "imprecise-moments", errors[worst], allowed[worst])]
    if (error := sample.log_evidence_error) > limits.evidence_error:
        text = f"The log evidence is only known to ± {error:.2g}."
        return [RunWarning(text, "imprecise-evidence", error, limits.evidence_error)]
    return []


def check_edges(sample: WeightedSample) -> list[RunWarning]:
    """Warn if the outermost draws of a coordinate are heavy, since the target then goes on beyond them."""
    count = max(2, round(_EDGE_DRAWS * len(sample)))
    if count * sample.weights.max() <= _EDGE_WEIGHT or len(sample) < 2 * count:
        return []
    order = np.argpartition(sample.points, [count, -count], axis=0)
    masses = np.maximum(sample.weights[order[:count]].sum(axis=0), sample.weights[order[-count:]].sum(axis=0))
    if not (cut := masses > _EDGE_WEIGHT).any():
        return []
    text = (
        f"The {count:,} outermost draws of {_named(sample, cut)} hold up to {masses.max():.0%} of the "
        "weight, so the target goes on beyond them."
    )
    return [RunWarning(text, "unreached-mass", masses.max(), _EDGE_WEIGHT)]


def sample_errors(sample: WeightedSample) -> FloatArray:
    """Return the larger standard error of each coordinate's mean and sd, as a share of that sd."""
    return np.maximum(sample.mean_error(), sample.std_error()) / np.maximum(sample.std(), 1e-300)


def check_sample(sample: WeightedSample, bounds: FloatArray, limits: Limits = DEFAULT) -> list[RunWarning]:
    """Check floating point and the weights, and then the error bars unless the weights have degenerated."""
    return [
        *check_precision(sample, bounds),
        *(check_weights(sample, limits) or check_errors(sample, limits)),
    ]
