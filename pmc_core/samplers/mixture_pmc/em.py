"""One step of weighted EM for a Gaussian or Student mixture (Cappé et al. 2008, equations 11 and 14)."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.elliptical import Elliptical, regularised_covariance
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.stack import StackedMixture
from pmc_core.parallel import map_blocks
from pmc_core.weights.sample import normalise

# A dying component keeps this share, so it keeps its place and can come back.
MIN_SHARE = 1e-3
_NO_INFORMATION = 1e-100


@dataclass(frozen=True, eq=False)
class Sums:
    """Sums for each component: y is a point in its units, r weight × responsibility, u the Student factor.

    Σ r, Σ r², Σ r u, Σ r u y and Σ r u y yᵀ. The weights are relative to exp(`largest`).
    """

    largest: float
    mass: FloatArray
    squares: FloatArray
    scaled_mass: FloatArray
    first: FloatArray
    second: FloatArray


def expectation(
    stack: StackedMixture, points: FloatArray, logs: FloatArray, *, drawn_from_it: bool
) -> tuple[FloatArray, Sums]:
    """Return the log weights and the E step's sums. `logs` are log targets if `drawn_from_it`."""

    def block_sums(block: slice) -> tuple[FloatArray, Sums]:
        units, distances = stack.whitened(points.T[:, block])
        shares, total, log_mixture = stack.responsibilities(distances)
        log_weights = logs[block] - log_mixture if drawn_from_it else logs[block]
        largest = max(float(log_weights.max()), -1e300)
        shares *= np.exp(log_weights - largest) / total
        mass, squares = shares.sum(axis=1), np.einsum("kn,kn->k", shares, shares)
        for k, part in enumerate(stack.components):
            part.discount(shares[k], distances[k])
        roots = np.sqrt(shares)
        units *= roots[:, None]
        first, second = (units @ roots[..., None])[..., 0], units @ units.transpose(0, 2, 1)
        return log_weights, Sums(largest, mass, squares, shares.sum(axis=1), first, second)

    weights, parts = zip(*map_blocks(block_sums, stack.blocks(len(points))), strict=True)
    largest = max(part.largest for part in parts)
    factors = np.exp([part.largest - largest for part in parts])
    fields = {"mass": 1, "squares": 2, "scaled_mass": 1, "first": 1, "second": 1}
    totals = [
        np.tensordot(factors**power, [getattr(part, name) for part in parts], 1)
        for name, power in fields.items()
    ]
    log_weights = np.concatenate(weights)
    if not totals[0].sum() > 0:
        normalise(log_weights)  # names the cause
    return log_weights, Sums(largest, *totals)


def maximisation(stack: StackedMixture, sums: Sums, shrinkage: float = 0.0) -> tuple[Mixture, list[str]]:
    """Return the new mixture and its repairs. `shrinkage` counts each old covariance as so many points."""
    shares, notes = sums.mass / sums.mass.sum(), []
    components: list[Elliptical] = []
    for k, part in enumerate(stack.components):
        if shares[k] < MIN_SHARE:
            notes.append(f"component {k + 1} was dying, so its share was raised to {MIN_SHARE}.")
        if shares[k] < _NO_INFORMATION:
            components.append(part)
            continue
        shift, count = sums.first[k] / sums.scaled_mass[k], sums.mass[k] ** 2 / sums.squares[k]
        spread = (sums.second[k] - sums.scaled_mass[k] * np.outer(shift, shift)) / sums.mass[k]
        spread += shrinkage / (shrinkage + count) * (np.eye(stack.dim) - spread)
        matrix, repaired = regularised_covariance(spread, part.root, count)
        if repaired:
            notes.append(
                f"component {k + 1}'s covariance was regularised, with {count:.1f} effective points."
            )
        components.append(part.with_parameters(part.mean + part.root @ shift, matrix))
    shares = np.maximum(shares, MIN_SHARE)
    return Mixture(shares / shares.sum(), components), notes
