"""Whether typed models are of the same observations, as a comparison needs."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.errors import PmcError
from pmc_core.formula.program import Program
from pmc_core.tables.columns import listed_rows


def _observations(program: Program) -> dict[str, tuple[IntArray, FloatArray]]:
    """Return the rows and the values of all that the model gives a density to, by its label."""
    found: dict[str, tuple[IntArray, FloatArray]] = {}
    for each in program.likelihoods:
        columns = program.rows.source.by_label
        named = {label: (each.rows, columns[label].values[each.rows]) for label in sorted(each.logs.observed)}
        found |= named if each.values is None else {each.label: (each.rows, each.values)}
    return found


def unshared_rows(programs: Iterable[Program]) -> list[int]:
    """Return the rows, from 0, in which some models of one table observe a column and others skip it."""
    odd: set[int] = set()
    for ours, theirs in pairwise(map(_observations, programs)):
        for label in ours.keys() & theirs.keys():
            odd.update(np.setxor1d(ours[label][0], theirs[label][0]).tolist())
    return sorted(odd)


def note_on_unshared(rows: list[int]) -> str:
    return (
        f"The models are fitted on the rows that they share, without {listed_rows(rows)}, which not all of "
        "them can use."
    )


def _advice_on_rows(first: Program, other: Program) -> str:
    """Return how to give the models the same rows. A model with a lag cannot lose one, so the other must."""
    inputs = first.rows.inputs | other.rows.inputs
    if not any(each.kind == "lag" for each in inputs.values()):
        return "Remove those rows from the table."
    unshared = sorted(first.rows.inputs.keys() ^ other.rows.inputs.keys())
    terms = [f"+ 0*{label}" for label in unshared if inputs[label].kind != "group"]
    groups = [label[1:-1] for label in unshared if np.isnan(inputs[label].values).any() and label[0] == "["]
    cures = [f"add {' '.join(terms)} where it is lacking"] if terms else []
    cures += [f"fill the gaps of {name}" for name in groups]
    return f"To give both the same rows, {' and '.join(cures) or 'fit both to one table'}."


def refuse_other_observations(programs: Mapping[Hashable, Program]) -> None:
    (name, first), *others = programs.items()
    for other_name, other in others:
        ours, theirs = _observations(first), _observations(other)
        start = f"The fits of {name} and {other_name} are of different observations"
        if first.rows.total == other.rows.total and (odd := unshared_rows([first, other])):
            raise PmcError(f"{start}: only one has {listed_rows(odd)}. {_advice_on_rows(first, other)}")
        n_shared = sum(
            any(np.array_equal(a, b, equal_nan=True) for _, b in theirs.values()) for _, a in ours.values()
        )
        if n_shared == len(ours) == len(theirs) and len(first.observed_rows) == len(other.observed_rows):
            continue
        if ours.keys() != theirs.keys():
            raise PmcError(
                f"{start}: of {', '.join(ours)}, and of {', '.join(theirs)}. Put the same column before ~ in "
                "both. For log(y) ~ normal, write y ~ lognormal."
            )
        raise PmcError(f"{start}: their values of {', '.join(ours)} differ. Fit both to one table.")
