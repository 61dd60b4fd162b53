"""Whose data a run is of, and whether a visitor's table can go with other settings."""

from typing import Any

from pmc_core.lessons.kit.own_data import chosen_column, table_of
from pmc_core.lessons.kit.settings import Settings
from pmc_core.text import counted

# The settings that describe a table, and so stay with it when a preset sets the rest.
_ABOUT_THE_TABLE = ("column", "sd")
_LONGEST_NAME = 60


def takes_data(settings: Settings) -> bool:
    return "data" in settings.specs()


def suits(settings: Settings, table: str) -> bool:
    """Whether these settings would use the table, and mean with it what they mean without."""
    loaded = settings.changed({"data": table})
    return loaded.uses_own_data() and loaded.own_data_fit()


def table_settings(settings: Settings) -> dict[str, Any]:
    return {name: value for name, value in settings.values().items() if name in _ABOUT_THE_TABLE}


def file_words(name: str) -> str:
    """A file's name on one line, cut in the middle if it is long."""
    name = "".join(c if c.isprintable() else " " for c in name)
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME // 2]}…{name[-_LONGEST_NAME // 2 :]}"
    return f"your file {name}" if name else "your table"


def whose_data(settings: Settings, file_name: str = "") -> str:
    """A sentence about a run that succeeded. It is blank for a lesson that takes no data."""
    if not takes_data(settings):
        return ""
    if not settings.uses_own_data():
        return f"Data: {settings.stock_data()}."
    values = settings.values()
    rows = len(table_of(values["data"]))
    parts = [file_words(file_name), counted(rows, "row")]
    if "column" in values:
        parts.append(f"column {chosen_column(values['data'], values['column'], rows, gaps=True)[0]}")
    return f"Data: {', '.join(parts)}."
