"""Which estimates come from their priors, and not from the data.

Each posterior is put on the scale where its prior is N(0, 1). If it is about N(m, s²) there, then the prior
supplies the share s² of its precision, and has moved its mean by m s / (1 − s²) posterior sds from where the
data alone would put it.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr, ndtri_exp

from pmc_core.arrays import FloatArray
from pmc_core.formula.distribution_properties import LOCATION_SCALE, log_mass_between, support
from pmc_core.formula.program import Program
from pmc_core.formula.statements import Prior
from pmc_core.formula.tree import Node, all_nodes, walk
from pmc_core.weights.sample import WeightedSample

# The posterior is summed up by its quantiles at these standard normal scores.
_SCORES = np.array([-1.65, -1.0, -0.4, 0.4, 1.0, 1.65])
_LARGEST_SHARE, _LARGEST_SHIFT, _FAR_IN_THE_TAIL = 0.75, 3.0, 3.0
# Quantiles further than this many sds from a normal's suggest several modes, where s says nothing.
_LARGEST_MISFIT = 0.4
_MIN_ESS = 200


def _in_written_hierarchy(program: Program) -> Iterator[str]:
    """Yield the effects that are deviations, as in mu + u[g] or tau*z[g], and whatever scales them."""

    def is_deviation(node: Node) -> bool:
        prior = program.priors.get(node.token.text) if node.kind in {"name", "index"} else None
        if prior is None or not prior.is_centred_at_zero:
            return False
        scale = prior.arguments[-1].fixed
        return prior.parameter.group is not None or (scale is not None and bool((scale == 1).all()))

    defined = {line.name.text: line.value for line in program.lines if line.name}
    for chain in (node for node in all_nodes(program.lines) if node.kind == "chain"):
        deviations = [part for part in chain.parts if is_deviation(part)]
        if deviations and chain.operators[0] in "*/":
            factors = [defined.get(part.token.text, part) for part in chain.parts]
            names = {node.token.text for part in factors for node in walk(part)} & program.parameters.keys()
            yield from names if len(names) > 1 else ()
        elif any(part.kind == "name" and part.token.text in program.parameters for part in chain.parts):
            yield from (part.token.text for part in deviations if part.kind == "index")


def _meant_to_lean_on_priors(program: Program) -> set[int]:
    """Return the coordinates of a hierarchy's spreads and deviations, and of a likelihood's tail weights."""
    found = {
        j for name in _in_written_hierarchy(program) for j in program.parameters[name].coordinates.tolist()
    }
    for prior in program.priors.values():
        for k, argument in enumerate(prior.arguments):
            if not (prior.distribution in {*LOCATION_SCALE, "lognormal"} and k == len(prior.arguments) - 2):
                found |= argument.depends_on
    for likelihood in program.likelihoods:
        for role, argument in likelihood.by_role.items():
            found |= argument.depends_on if role in {"df", "size"} else set()
    return found


def _reached_by_data(program: Program) -> set[int]:
    found = set[int]().union(*(each.logs.depends_on for each in program.likelihoods))
    for _ in program.priors:
        for prior in program.priors.values():
            if found & prior.parameter.value.depends_on:
                found = found.union(*(each.depends_on for each in prior.arguments))
    return found


def _prior_scores(prior: Prior, bounds: FloatArray, values: FloatArray) -> FloatArray:
    """Return the values on the scale where the prior, cut to the bounds, is standard normal."""
    arguments = [np.asarray(each.fixed) for each in prior.arguments]
    low, high = np.clip(bounds, *support(prior.distribution)).T
    tails = np.array(
        [log_mass_between(prior.distribution, *ends, *arguments) for ends in ((low, values), (values, high))]
    )
    tails[tails == np.inf] = -np.inf
    with np.errstate(all="ignore"):
        below, above = tails - np.logaddexp(*tails)
        scores: FloatArray = np.where(below < above, ndtri_exp(below), -ndtri_exp(above))
    return scores


def _is_held_back(program: Program, centre: FloatArray, j: int, edge: float) -> bool:
    """Return whether the data are clearly likelier past the edge of a prior than at the estimate."""
    points = np.array([centre, centre, centre])
    points[1:, j] = edge, edge + 4 * (edge - centre[j])
    inside, at_edge, beyond = program.log_likelihoods(points).sum(axis=1)
    return bool(np.isfinite(beyond) and beyond > max(at_edge, inside) + 2)


def prior_driven(program: Program, sample: WeightedSample) -> list[str]:
    """Return the names of the coordinates that their fixed priors set, or pull far from the data."""
    if not program.likelihoods or sample.ess < _MIN_ESS:
        return []
    quantiles, mean, found = sample.quantile(ndtr(_SCORES)), sample.mean(), []
    lenient, reached = _meant_to_lean_on_priors(program), _reached_by_data(program)
    for prior in program.priors.values():
        places = prior.parameter.coordinates
        if any(each.fixed is None for each in prior.arguments) or places[0] not in reached:
            continue
        all_scores = _prior_scores(prior, program.bounds[places], quantiles[:, places])
        for j, scores in zip(places, all_scores.T, strict=True):
            if not np.isfinite(scores).all():
                found.append(j)  # The prior's tail has no digits left this far out.
                continue
            centre, spread = scores.mean(), scores @ _SCORES / (_SCORES @ _SCORES)
            if np.abs(scores - centre - spread * _SCORES).max() > _LARGEST_MISFIT * spread:
                continue
            is_pulled = abs(centre) * spread > _LARGEST_SHIFT * (1 - spread**2)
            edge = program.bounds[j, int(centre > 0)]
            if j in lenient:
                is_driven = is_pulled and abs(centre) > _FAR_IN_THE_TAIL
            else:
                is_driven = is_pulled or spread**2 > _LARGEST_SHARE
                is_driven |= np.isfinite(edge) and _is_held_back(program, mean, j, edge)
            found += [j] if is_driven else []
    return [program.names[j] for j in sorted(found)]
