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
from pmc_core.fitting.search import Search
from pmc_core.fitting.space import FARTHEST, FreeSpace
from pmc_core.formula.law_facts import SHIFTING_LAWS
from pmc_core.formula.laws import LAWS
from pmc_core.formula.statements import Prior


@dataclass(frozen=True, eq=False)
class _Layer:
    """The data's precision on each effect, and that times where they would put it."""

    name: str
    prior: Prior
    precision: FloatArray | float = 0.0
    pull: FloatArray | float = 0.0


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
                shift = (layer.pull - layer.precision * centre) * scale / narrowing
                scores = shift + points[:, places] / np.sqrt(narrowing)
                points[:, places] = centre + scale * scores
                standard = LAWS[layer.prior.law](scores, *shape, np.zeros(()), np.sign(scale))
                logs += (standard - np.log(narrowing) / 2).sum(axis=1)
        logs[~(np.abs(points) < FARTHEST).all(axis=1) | np.isnan(logs)] = -np.inf
        return np.clip(np.nan_to_num(points), -FARTHEST, FARTHEST), logs

    def _informed(self, layer: _Layer, point: FloatArray) -> _Layer:
        """By central differences of all the density but this prior."""
        places = layer.prior.parameter.coordinates
        (scale,) = self._model.program.evaluate(point, layer.prior.arguments[-1:])
        steps = np.broadcast_to(0.05 * scale[0], len(places))
        moves = np.eye(self.dim)[places] * steps[:, None]
        self.evaluations += 2 * len(moves) + 1
        rest = self._model.without_priors([layer.name]).unchecked_logpdf(
            point + np.vstack([-moves, 0 * point, moves])
        )
        with np.errstate(all="ignore"):
            below, here, above = np.split(rest, [len(places), len(places) + 1])
            precision = (2 * here - below - above) / steps**2
            pull = precision * point[0, places] + (above - below) / (2 * steps)
        is_sound = np.isfinite(pull) & (precision * steps**2 > 1e-9 * (1 + np.abs(here)))
        return replace(layer, precision=np.where(is_sound, precision, 0), pull=np.where(is_sound, pull, 0))

    def inform(self, budget: int, rng: np.random.Generator) -> None:
        """At a mode of the non-centred form, which has one where the centred form may not."""
        search = Search(self, budget, rng)
        point = self.to_target(search.best.point[None])[0]
        self.layers = [self._informed(layer, point) for layer in self.layers]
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
