"""Describe the data behind a run, and check whether settings can use a visitor's table."""

from typing import Any

from pmc_core.lessons.kit.own_data import chosen_column, table_of
from pmc_core.lessons.kit.settings import Settings
from pmc_core.text import counted

# The settings that describe a table, and so stay with it when a preset sets the rest.
_ABOUT_THE_TABLE = ("column", "sd")
_LONGEST_NAME = 60


def takes_data(settings: Settings) -> bool:
    return "data" in settings.specs()


def accepts_table(settings: Settings, table: str) -> bool:
    """Return whether these settings would use the table, and accept it."""
    loaded = settings.changed({"data": table})
    return loaded.uses_own_data() and loaded.accepts_own_data()


def table_settings(settings: Settings) -> dict[str, Any]:
    return {name: value for name, value in settings.values().items() if name in _ABOUT_THE_TABLE}


def file_label(name: str) -> str:
    """Return a label for a file, on one line, with a long name cut in the middle."""
    name = "".join(c if c.isprintable() else " " for c in name)
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME // 2]}…{name[-_LONGEST_NAME // 2 :]}"
    return f"your file {name}" if name else "your table"


def data_source_text(settings: Settings, file_name: str = "") -> str:
    """Return a sentence that names a successful run's data, or "" if the lesson takes no data."""
    if not takes_data(settings):
        return ""
    if not settings.uses_own_data():
        return f"Data: {settings.built_in_data()}."
    values = settings.values()
    rows = len(table_of(values["data"]))
    parts = [file_label(file_name), counted(rows, "row")]
    if "column" in values:
        parts.append(f"column {chosen_column(values['data'], values['column'], rows, gaps=True)[0]}")
    return f"Data: {', '.join(parts)}."
