"""Carry the visitor's latest model to a page whose target becomes "Your own formula"."""

from dataclasses import replace
from typing import Any

import streamlit as st

from pages.kit.history import Snapshot
from pmc_core.lessons.kit.settings import Settings
from pmc_core.lessons.typed_models.settings import TypedSettings


def model_values(settings: Settings) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in TypedSettings.specs()}


def _refused_parts(snapshot: Snapshot) -> dict[str, tuple[Any, str]]:
    return {name: entry for name, entry in snapshot.refused.items() if name in TypedSettings.specs()}


def _model(snapshot: Snapshot) -> tuple[object, ...]:
    return model_values(snapshot.settings), _refused_parts(snapshot)


def _by_page() -> dict[type, Snapshot]:
    """Return the snapshot of each page that has a visitor's model, in order of last edit."""
    found: dict[type, Snapshot] = st.session_state.setdefault("own models", {})
    return found


def record_model(snapshot: Snapshot, opening: Settings) -> None:
    if not isinstance(opening, TypedSettings):
        return
    models, page = _by_page(), type(opening)
    if page in models and _model(models[page]) != _model(snapshot):
        del models[page]
    if _model(snapshot) != _model(Snapshot(opening)):
        models[page] = snapshot


def with_model_of(source: Snapshot, snapshot: Snapshot) -> Snapshot:
    """Return `snapshot` with the model, the table and any refused entries of `source`."""
    others = {name: entry for name, entry in snapshot.refused.items() if name not in TypedSettings.specs()}
    return replace(
        snapshot,
        settings=snapshot.settings.changed(model_values(source.settings)),
        refused=others | _refused_parts(source),
        upload=source.upload if source.settings.is_private else snapshot.upload,
        lacks_data=source.lacks_data,
    )


def with_latest_model(snapshot: Snapshot) -> Snapshot:
    latest = next(reversed(_by_page().values()), snapshot)
    if _model(latest) == _model(snapshot):
        return snapshot
    notice = "The target is the model that you last entered, on another page."
    return replace(with_model_of(latest, snapshot), notice=notice)
