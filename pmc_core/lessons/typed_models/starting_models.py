"""Recognise the models that the app wrote, and rescale their priors when the table changes.

A starting model is a preset's or a suggestion. It is recognised by its text, so it is still known after a
settings file has been loaded, and on any page that takes a typed target.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from pmc_core.lessons.kit.data_source import accepts_table
from pmc_core.lessons.kit.experiment import S
from pmc_core.lessons.kit.own_data import table_of
from pmc_core.lessons.kit.settings import Settings
from pmc_core.lessons.typed_models import templates
from pmc_core.lessons.typed_models.settings import TypedSettings
from pmc_core.lessons.typed_models.suggestions import Column, columns_of, responses, suggestions

Columns = list[Column]

_STATEMENT = re.compile(r"[^\s;][^\n;]*(?<!\s)")
_TERM = r"\w+(?:\(\w+\))?"
# A slope's name, times its predictor, which may be centred.
_SLOPE = re.compile(rf"(\w+)\*(?:\({_TERM} [-+] [\d.e+-]+\)|{_TERM})")


@dataclass(frozen=True)
class Suggestion:
    response: str
    label: str
    formula: str


@lru_cache(maxsize=4)
def table_columns(data: str, example: str) -> Columns:
    """Return the columns of a visitor's table, or of the example if there is none."""
    return columns_of(table_of(data) if data else templates.example_data(example))


def preset_of(formula: str, tables: Sequence[Columns]) -> str | None:
    """Return the name of the preset that has this model, as it ships or scaled to one of these tables."""
    for name in templates.PRESETS:
        if any(formula == templates.scaled_formula(name, columns) for columns in ([], *tables)):
            return name
    return None


def source_suggestion(formula: str, tables: Sequence[Columns]) -> Suggestion | None:
    """Return the suggestion for one of these tables that this model is, or was edited from."""
    statements = set(_STATEMENT.findall(formula))
    explained = {statement.partition("~")[0].strip() for statement in statements}
    candidates = [
        Suggestion(response, label, text)
        for columns in tables
        for response in responses(columns)
        if response in explained
        for label, text in suggestions(columns, response).items()
    ]

    def closeness(candidate: Suggestion) -> tuple[int, int]:
        written = set(_STATEMENT.findall(candidate.formula))
        return len(written & statements), -len(written - statements)

    # One shared statement may be chance.
    return max((each for each in candidates if closeness(each)[0] > 1), key=closeness, default=None)


def is_starting_model(formula: str, tables: Sequence[Columns]) -> bool:
    """Return whether the app wrote every word of this model."""
    if preset_of(formula, tables):
        return True
    suggestion = source_suggestion(formula, tables)
    return suggestion is not None and suggestion.formula == formula


def first_suggestion(columns: Columns, response: str = "") -> str | None:
    """Return the fullest model of `response`, or else of the likeliest column. A table may have none."""
    if not (names := responses(columns)):
        return None
    return next(iter(suggestions(columns, response if response in names else names[0]).values()))


def rewritten(formula: str, origin: Suggestion, columns: Columns) -> str | None:
    """Return the model with the app's parts rewritten for these columns, or None if they do not fit it."""
    if origin.response not in responses(columns):
        return None
    new = suggestions(columns, origin.response).get(origin.label)
    return new if new is None or formula == origin.formula else _with_new_priors(formula, origin.formula, new)


def _with_new_priors(edited: str, old: str, new: str) -> str | None:
    """Return `edited`, with those priors of `old` that it still has replaced by the priors of `new`."""
    (old_likelihood, *old_priors), (new_likelihood, *new_priors) = map(_STATEMENT.findall, (old, new))
    if _SLOPE.sub(r"\1", old_likelihood) != _SLOPE.sub(r"\1", new_likelihood):
        return None  # another family has its priors on another scale
    updates: dict[str, str] = {prior.partition(" ~")[0]: prior for prior in new_priors}
    names = {prior: prior.partition(" ~")[0] for prior in old_priors}
    edited_names = {name for prior, name in names.items() if prior not in _STATEMENT.findall(edited)}
    old_terms, new_terms = (
        {match[1]: match[0] for match in _SLOPE.finditer(text)} for text in (old_likelihood, new_likelihood)
    )
    # A prior that the visitor edited depends on its term's centre and unit, so that term must not change.
    order = list(names.values())
    intercept = order[: min((order.index(slope) for slope in old_terms if slope in order), default=0)]
    terms = {
        term: new_terms[slope] for slope, term in old_terms.items() if not edited_names & {slope, *intercept}
    }

    def updated(statement: re.Match[str]) -> str:
        if statement[0] in names:
            return updates.get(names[statement[0]], statement[0])
        return _SLOPE.sub(lambda term: terms.get(term[0], term[0]), statement[0])

    return _STATEMENT.sub(updated, edited)


def with_preset_priors(settings: S) -> S:
    """Return the settings with a preset's model as it ships, if they have it scaled to their table."""
    if not isinstance(settings, TypedSettings) or not settings.data:
        return settings
    preset = preset_of(settings.formula, [table_columns(settings.data, settings.example)])
    return settings.changed({"formula": templates.PRESETS[preset].changes["formula"]}) if preset else settings


def _adapted(formula: str, settings: TypedSettings, tables: Sequence[Columns]) -> str | None:
    """Return the model with the app's parts written for the settings' table, which is the last of `tables`.

    A visitor's own model comes back as it is. None means that a model of the app's does not fit the table.
    """
    if preset := preset_of(formula, tables):
        built_in = TypedSettings(**templates.PRESETS[preset].changes)
        if not settings.data:
            return built_in.formula if built_in.example == settings.example else None
        return (
            templates.scaled_formula(preset, tables[-1]) if accepts_table(built_in, settings.data) else None
        )
    if origin := source_suggestion(formula, tables):
        return rewritten(formula, origin, tables[-1]) or (None if formula == origin.formula else formula)
    return formula


def _replacement(settings: TypedSettings, tables: Sequence[Columns]) -> dict[str, Any]:
    """Return the changes that put another of the app's models in the place of one that does not fit."""
    if not settings.data:
        presets = (preset.changes for preset in templates.PRESETS.values())
        return dict(next(changes for changes in presets if changes["example"] == settings.example))
    origin = source_suggestion(settings.formula, tables)
    formula = first_suggestion(tables[-1], origin.response if origin else "")
    return {"formula": formula, "bounds": ""} if formula else {}


def adapt_to_table(before: Settings, after: S) -> tuple[S, str]:
    """Return `after`, with what the app wrote for the table of `before` written for its own, and a notice."""
    if not (isinstance(before, TypedSettings) and isinstance(after, TypedSettings)):
        return after, ""
    if (before.data or before.example) == (after.data or after.example):
        return after, ""
    tables = [table_columns(each.data, each.example) for each in (before, after)]
    formula, notices = _adapted(after.formula, after, tables), []
    changes = _replacement(after, tables) if formula is None else {"formula": formula}
    if formula not in {None, after.formula} and after.data:
        notices.append("The priors that the app wrote now suit the scale of this table.")
    if kept := after.values().get("kept"):
        changes["kept"] = _adapted(kept, after, tables) or ""
        if not changes["kept"]:
            changes["kept_bounds"] = ""
            notices.append("The kept model does not fit this table, and was dropped. Undo brings both back.")
    return after.changed(changes), " ".join(notices)
