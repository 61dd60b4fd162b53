"""An editor to add, remove and change kernels, with one expander for each."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import streamlit as st

from pages.kit.state import State
from pages.kit.text import escape_markdown
from pmc_core.errors import PmcError
from pmc_core.lessons.pmc.setup import parse_alpha
from pmc_core.problems import kernel_specs
from pmc_core.problems.kernel_specs import KernelSpec
from pmc_core.text import numbers_text

_OPTION_LABELS = {
    "scale": ("Scale", "The sd, for a Gaussian. One number, or one per coordinate."),
    "centre": (
        "Centre",
        "Where the draw is centred; for a walk, its drift. One number, or one per coordinate.",
    ),
    "df": ("Degrees of freedom", "Fewer give heavier tails."),
    "corr": ("Correlation", "Between every two coordinates."),
}


def edit_kernels(state: State) -> None:
    specs: tuple[KernelSpec, ...] = state.settings.kernel_specs()
    st.markdown("Kernels", help="The moves that PMC mixes. Open one to edit it.")
    visible = {_key(index, field) for index, spec in enumerate(specs) for field in _fields(state, spec)}
    if hidden := _refused_fields(state) - visible:  # they have no widget in which to correct them
        state.amend(replace(state.snapshot, refused=state.refused_without(*hidden)))
    for index, spec in enumerate(specs):
        with st.expander(f"Kernel {index + 1} · {escape_markdown(spec.name)}", key=f"kernel {index}"):
            _form(state, index, spec)
            few = len(specs) <= kernel_specs.MIN_KERNELS
            st.button("Remove", f"remove {index}", on_click=_remove, args=(state, index), disabled=few)
    with st.container(horizontal=True):
        st.button(
            "Add a kernel", on_click=_add, args=(state,), disabled=len(specs) >= kernel_specs.MAX_KERNELS
        )
        st.button(
            "Reset",
            help="Go back to the target's own kernels and α.",
            on_click=_store,
            args=(state, [], []),
            disabled=not (state.settings.kernels or state.settings.alpha or _refused_fields(state)),
        )


def _key(index: int, field: str) -> str:
    return f"kernel {index} {field}"


def _refused_fields(state: State) -> set[str]:
    return set(state.refused.keys() - state.settings.specs().keys())


def _fields(state: State, spec: KernelSpec) -> list[str]:
    is_one_dimensional = state.settings.target != "typed" and state.settings.problem().dim == 1
    unused = {"df": "student" not in spec.family, "corr": any(spec.shape) or is_one_dimensional}
    return [field for field in ("name", "family", "move", *_OPTION_LABELS) if not unused.get(field)]


def _form(state: State, index: int, spec: KernelSpec) -> None:
    def bind(field: str, value: str) -> dict[str, Any]:
        key = _key(index, field)
        st.session_state[key] = state.refused[key][0] if key in state.refused else value
        return {"key": key, "on_change": _edit, "args": (state, index, field, key)}

    st.text_input("Name", max_chars=kernel_specs.LONGEST_NAME, **bind("name", spec.name))
    for label, field, options in (
        ("Family", "family", kernel_specs.FAMILIES),
        ("Move", "move", kernel_specs.MOVES),
    ):
        st.selectbox(
            label, list(options), format_func=options.__getitem__, **bind(field, getattr(spec, field))
        )
    for field, (label, explanation) in _OPTION_LABELS.items():
        if field in _fields(state, spec):
            st.text_input(label, help=explanation, **bind(field, numbers_text(getattr(spec, field))))
    if any(spec.shape):
        st.caption(f"The scale multiplies the target's own matrix number {spec.shape[0]:g}.")


def _edit(state: State, index: int, field: str, key: str) -> None:
    specs, entry = list(state.settings.kernel_specs()), st.session_state[key]
    try:
        numeric = field in kernel_specs.OPTIONS
        value: Any = (
            kernel_specs.parse_option(field, entry, index + 1) if numeric else entry.replace(";", ",")
        )
        specs[index] = replace(specs[index], **{field: value})
        text = state.settings.specs()["kernels"].clean(kernel_specs.kernels_text(specs))
    except PmcError as error:
        return state.refuse(key, entry, str(error))
    state.change({"kernels": text}, state.refused_without(key))


def _alpha(state: State) -> list[float]:
    settings = state.settings
    typed = parse_alpha(settings.alpha)
    fits = typed is not None and len(typed) == len(settings.kernel_specs())
    return list((settings if fits else replace(settings, alpha="")).start())


def _add(state: State) -> None:
    specs, weights = state.settings.kernel_specs(), _alpha(state)
    taken = {spec.name for spec in specs}
    name = next(f"kernel {k}" for k in count(len(specs) + 1) if f"kernel {k}" not in taken)
    _store(state, [*specs, KernelSpec(name)], [*weights, 1 / len(specs)])


def _remove(state: State, index: int) -> None:
    specs, weights = list(state.settings.kernel_specs()), _alpha(state)
    del specs[index], weights[index]
    _store(state, specs, weights)


def _store(state: State, specs: Sequence[KernelSpec], weights: Sequence[float]) -> None:
    alpha = numbers_text((np.array(weights) / sum(weights)).round(4)) if sum(weights) else ""
    values = {"kernels": kernel_specs.kernels_text(specs), "alpha": alpha, "face": ""}
    # Forms are keyed by position, which may now belong to another kernel, so drop their refused entries.
    state.change(values, state.refused_without(*_refused_fields(state)))
