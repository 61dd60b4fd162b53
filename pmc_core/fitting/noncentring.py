"""Coordinates in which a hierarchical model has no funnel, whether its data say much of each group or little.

Each effect is measured from where its prior and its data together would put it, in units of the sd that they
leave. With no data that is the non-centred form, and with many the centred one (Papaspiliopoulos, Roberts and
Sköld 2007, partial non-centring).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.formula_target import FormulaTarget
from pmc_core.densities.target import Target
from pmc_core.formula.law_facts import SHIFTING_LAWS
from pmc_core.formula.laws import LAWS
from pmc_core.formula.statements import Prior
from pmc_core.modes.search import Search
from pmc_core.modes.unconstrained import FARTHEST, FreeSpace


@dataclass(frozen=True, eq=False)
class _Layer:
    """The data's precision on each effect, and their `pull`: that times where they would put the effect.

    The pull changes by `sway` as other coordinates leave `origin`. In mu + a[g], a higher mu wants a lower a.
    """

    name: str
    prior: Prior
    precision: FloatArray | float = 0.0
    pull: FloatArray | float = 0.0
    origin: FloatArray | float = 0.0
    sway: FloatArray | None = None

    def pull_at(self, points: FloatArray) -> FloatArray | float:
        return self.pull if self.sway is None else self.pull + (points - self.origin) @ self.sway


def _layers(target: FormulaTarget) -> list[_Layer]:
    """The unbounded effects whose scale is learnt, each after those on which its prior depends."""
    priors = {
        name: prior
        for name, prior in target.program.priors.items()
        if prior.stated and prior.law in SHIFTING_LAWS and prior.arguments[-1].fixed is None
        if np.isinf(target.bounds[prior.parameter.coordinates]).all()
    }
    needs = {
        name: frozenset[int]().union(*(each.needs for each in prior.arguments))
        for name, prior in priors.items()
    }
    above = {
        name: [other for other in priors if priors[other].parameter.value.needs & needs[name]]
        for name in priors
    }
    try:
        return [_Layer(name, priors[name]) for name in TopologicalSorter(above).static_order()]
    except CycleError:
        return []


class _GroupSpace(FreeSpace):
    """The effects' priors go with the Jacobian, in standard units. From the effects themselves they would be
    lost in rounding once a scale is tiny.
    """

    def __init__(self, target: FormulaTarget, on_evaluation: Callable[[int], None]) -> None:
        super().__init__(target, on_evaluation)
        self._model, self.layers = target, _layers(target)
        self._density = target.without_priors([layer.name for layer in self.layers]).unchecked_logpdf

    def to_target(self, free: FloatArray) -> tuple[FloatArray, FloatArray]:
        points, logs = super().to_target(free)
        with np.errstate(all="ignore"):
            for layer in self.layers if len(points) else ():
                places = layer.prior.parameter.coordinates
                *shape, centre, scale = self._model.program.evaluate(points, layer.prior.arguments)
                narrowing = 1 + layer.precision * scale**2
                shift = (layer.pull_at(points) - layer.precision * centre) * scale / narrowing
                scores = shift + points[:, places] / np.sqrt(narrowing)
                points[:, places] = centre + scale * scores
                standard = LAWS[layer.prior.law](scores, *shape, np.zeros(()), np.sign(scale))
                logs += (standard - np.log(narrowing) / 2).sum(axis=1)
        logs[~(np.abs(points) < FARTHEST).all(axis=1) | np.isnan(logs)] = -np.inf
        return np.clip(np.nan_to_num(points), -FARTHEST, FARTHEST), logs

    def _informed(self, layer: _Layer, point: FloatArray, nudges: FloatArray) -> _Layer:
        """By differences of all the density but this prior. `nudges` is 0 for what must not sway it."""
        places, swaying = layer.prior.parameter.coordinates, np.flatnonzero(nudges)
        (scale,) = self._model.program.evaluate(point, layer.prior.arguments[-1:])
        steps = np.broadcast_to(0.05 * scale[0], len(places))
        moves = np.vstack([0 * point, np.eye(self.dim)[places] * steps[:, None]])
        bases = point + np.vstack([0 * point, np.diag(nudges)[swaying]])
        probes = np.vstack([point - moves[1:], (bases[:, None] + moves).reshape(-1, self.dim)])
        self.evaluations += len(probes)
        rest = self._model.without_priors([layer.name]).unchecked_logpdf(probes)
        below, ahead = rest[: len(places)], rest[len(places) :].reshape(len(bases), -1)
        here, above, sway = ahead[0, 0], ahead[0, 1:], np.zeros((self.dim, len(places)))
        with np.errstate(all="ignore"):
            precision = (2 * here - below - above) / steps**2
            pull = precision * point[0, places] + (above - below) / (2 * steps)
            slopes = (ahead[:, 1:] - ahead[:, :1]) / steps
            sway[swaying] = (slopes[1:] - slopes[0]) / nudges[swaying, None]
        is_sound = np.isfinite(pull) & (precision * steps**2 > 1e-9 * (1 + np.abs(here)))
        precision, pull = np.where(is_sound, precision, 0), np.where(is_sound, pull, 0)
        sway = np.where(is_sound & np.isfinite(sway), sway, 0)
        return replace(layer, precision=precision, pull=pull, origin=point, sway=sway)

    def inform(self, budget: int, rng: np.random.Generator) -> None:
        """At a mode of the non-centred form, which has one where the centred form may not."""
        mode = Search(self, budget, rng).best
        point = self.to_target(mode.point[None])[0]
        nudged = self.to_target(mode.point + np.diag(0.02 * mode.sds))[0]
        nudges = np.where(self.bounds_of, 0, (nudged - point).diagonal())
        # A layer follows only what is placed before it, so that the Jacobian stays triangular.
        for k, layer in reversed(list(enumerate(self.layers))):
            nudges[layer.prior.parameter.coordinates] = 0
            self.layers[k] = self._informed(layer, point, nudges)
        self.undefined = self.undefined[:0]


def free_space(
    target: Target, on_evaluation: Callable[[int], None], budget: int, rng: np.random.Generator
) -> FreeSpace:
    """`budget` is for a first look at a hierarchical model. Any other target needs none."""
    if not isinstance(target, FormulaTarget) or not _layers(target):
        return FreeSpace(target, on_evaluation)
    space = _GroupSpace(target, on_evaluation)
    if budget > 20 * target.dim:
        space.inform(budget, rng)
    return space
