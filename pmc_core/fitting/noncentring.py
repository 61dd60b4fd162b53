"""Coordinates in which a hierarchical model has no funnel, whether its data say much of each group or little.

Each effect is measured from where its prior and its data together would put it, in units of the sd that they
leave. With no data that is the non-centred form, and with many the centred one (Papaspiliopoulos, Roberts and
Sköld 2007, partial non-centring).
"""

from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.formula_target import FormulaTarget
from pmc_core.formula.distribution_properties import LOCATION_SCALE
from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.statements import Prior
from pmc_core.modes import tuning
from pmc_core.modes.search import Search
from pmc_core.modes.unconstrained import FARTHEST, UnconstrainedTarget


@dataclass(frozen=True, eq=False)
class _Layer:
    """A group's effects. The data give each a `precision`, and `information`: that times their estimate.

    The information changes by `coupling` as other coordinates leave `origin`. In mu + a[g], a higher mu
    lowers the estimate of a.
    """

    name: str
    prior: Prior
    precision: FloatArray | float = 0.0
    information: FloatArray | float = 0.0
    origin: FloatArray | float = 0.0
    coupling: FloatArray | None = None

    def information_at(self, points: FloatArray) -> FloatArray | float:
        if self.coupling is None:
            return self.information
        return self.information + (points - self.origin) @ self.coupling


def _layers(target: FormulaTarget) -> list[_Layer]:
    """Return the unbounded effects whose scale is learnt, each after those on which its prior depends."""
    priors = {
        name: prior
        for name, prior in target.program.priors.items()
        if prior.stated and prior.distribution in LOCATION_SCALE and prior.arguments[-1].fixed is None
        if np.isinf(target.bounds[prior.parameter.coordinates]).all()
    }
    needs = {
        name: frozenset[int]().union(*(each.depends_on for each in prior.arguments))
        for name, prior in priors.items()
    }
    above = {
        name: [other for other in priors if priors[other].parameter.value.depends_on & needs[name]]
        for name in priors
    }
    try:
        return [_Layer(name, priors[name]) for name in TopologicalSorter(above).static_order()]
    except CycleError:
        return []


class _NoncentredTarget(UnconstrainedTarget):
    """A hierarchical model in partly non-centred coordinates.

    The effects' priors are part of the Jacobian, in standard units. Computed from the effects themselves,
    they would be lost in rounding once a scale is tiny.
    """

    def __init__(self, target: CountedTarget, model: FormulaTarget) -> None:
        super().__init__(target)
        self._model, self.layers = model, _layers(model)
        self._density = model.without_priors([layer.name for layer in self.layers]).unchecked_logpdf

    def to_target(self, free: FloatArray) -> tuple[FloatArray, FloatArray]:
        points, logs = super().to_target(free)
        with np.errstate(all="ignore"):
            for layer in self.layers if len(points) else ():
                places = layer.prior.parameter.coordinates
                *shape, centre, scale = self._model.program.evaluate(points, layer.prior.arguments)
                narrowing = 1 + layer.precision * scale**2
                shift = (layer.information_at(points) - layer.precision * centre) * scale / narrowing
                scores = shift + points[:, places] / np.sqrt(narrowing)
                points[:, places] = centre + scale * scores
                log_prior = DISTRIBUTIONS[layer.prior.distribution]
                standard = log_prior(scores, *shape, np.zeros(()), np.sign(scale))
                logs += (standard - np.log(narrowing) / 2).sum(axis=1)
        logs[~(np.abs(points) < FARTHEST).all(axis=1) | np.isnan(logs)] = -np.inf
        return np.clip(np.nan_to_num(points), -FARTHEST, FARTHEST), logs

    def _informed(self, layer: _Layer, point: FloatArray, differences: FloatArray) -> _Layer:
        """Return the layer with what the other terms say of it. A difference of 0 means no coupling."""
        places, coupled = layer.prior.parameter.coordinates, np.flatnonzero(differences)
        (scale,) = self._model.program.evaluate(point, layer.prior.arguments[-1:])
        steps = np.broadcast_to(0.05 * scale[0], len(places))
        moves = np.vstack([0 * point, np.eye(self.dim)[places] * steps[:, None]])
        bases = point + np.vstack([0 * point, np.diag(differences)[coupled]])
        probes = np.vstack([point - moves[1:], (bases[:, None] + moves).reshape(-1, self.dim)])
        self.target.count(len(probes))
        rest = self._model.without_priors([layer.name]).unchecked_logpdf(probes)
        below, ahead = rest[: len(places)], rest[len(places) :].reshape(len(bases), -1)
        here, above, coupling = ahead[0, 0], ahead[0, 1:], np.zeros((self.dim, len(places)))
        with np.errstate(all="ignore"):
            precision = (2 * here - below - above) / steps**2
            information = precision * point[0, places] + (above - below) / (2 * steps)
            slopes = (ahead[:, 1:] - ahead[:, :1]) / steps
            coupling[coupled] = (slopes[1:] - slopes[0]) / differences[coupled, None]
        is_sound = np.isfinite(information) & (precision * steps**2 > 1e-9 * (1 + np.abs(here)))
        precision, information = np.where(is_sound, precision, 0), np.where(is_sound, information, 0)
        coupling = np.where(is_sound & np.isfinite(coupling), coupling, 0)
        return replace(layer, precision=precision, information=information, origin=point, coupling=coupling)

    def inform(self, budget: int, rng: np.random.Generator) -> None:
        """Measure each layer at a mode of the non-centred form. The centred form may have no mode."""
        mode = Search(self, budget, rng).best
        point = self.to_target(mode.point[None])[0]
        shifted = self.to_target(mode.point + np.diag(0.02 * mode.sds))[0]
        differences = np.where(self.n_bounds, 0, (shifted - point).diagonal())
        # A layer follows only what is placed before it, so that the Jacobian stays triangular.
        for k, layer in reversed(list(enumerate(self.layers))):
            differences[layer.prior.parameter.coordinates] = 0
            self.layers[k] = self._informed(layer, point, differences)
        self.undefined = self.undefined[:0]


def unconstrained(target: CountedTarget, budget: int, rng: np.random.Generator) -> UnconstrainedTarget:
    """Return the target in its best coordinates. Only a hierarchical model spends the `budget` on that."""
    if not isinstance(model := target.original, FormulaTarget) or not _layers(model):
        return UnconstrainedTarget(target)
    space = _NoncentredTarget(target, model)
    if budget > tuning.NONCENTRING_PER_DIM * target.dim:
        space.inform(budget, rng)
    return space
