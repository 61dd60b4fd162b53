"""Self-validating settings, and the text form that links, files and the command line share."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Self, dataclass_transform

from pmc_core.errors import PmcError
from pmc_core.text import quoted


@dataclass(frozen=True)
class Spec:
    """The specification of a setting: its label, its help and the values that it takes."""

    label: str
    help: str
    in_link: ClassVar[bool] = True

    def clean(self, value: Any) -> Any:
        """Validate a value or its text form, and return the value."""
        raise NotImplementedError

    def text(self, value: Any) -> str:
        return str(value)

    def default(self, value: Any) -> Any:
        """Return the dataclass field for this setting, with a default value."""
        return dataclasses.field(default=value, metadata={"spec": self})


@dataclass(frozen=True)
class Real(Spec):
    low: float
    high: float
    step: float = 0.1

    def clean(self, value: Any) -> float:
        try:
            number = math.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not self.low <= number <= self.high:
            raise PmcError(
                f"{self.label} must be a number from {self.low:,} to {self.high:,}, not {quoted(value)}."
            )
        return number


@dataclass(frozen=True)
class Integer(Real):
    step: float = 1

    def clean(self, value: Any) -> int:
        number = super().clean(value)
        if not number.is_integer():
            raise PmcError(f"{self.label} must be a whole number, not {quoted(value)}.")
        return int(number)


@dataclass(frozen=True)
class Choice(Spec):
    """One of several values. `options` maps each value to its label."""

    options: Mapping[str, str]

    def clean(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise PmcError(f"{self.label} must be one of {', '.join(self.options)}, not {quoted(value)}.")
        return value


@dataclass(frozen=True)
class Flag(Spec):
    def clean(self, value: Any) -> bool:
        word = str(value).lower()
        if word not in {"true", "false", "1", "0"}:
            raise PmcError(f"{self.label} must be true or false, not {quoted(value)}.")
        return word in {"true", "1"}

    def text(self, value: Any) -> str:
        return str(value).lower()


@dataclass(frozen=True)
class Text(Spec):
    """Free text. `parse` raises PmcError if it is malformed."""

    parse: Callable[[str], object] = str
    longest: int = 2000
    lines: int = 1

    def clean(self, value: Any) -> str:
        if not isinstance(value, str):
            raise PmcError(f"{self.label} must be text, not {quoted(value)}.")
        if len(value) > self.longest:
            raise PmcError(f"{self.label} may have at most {self.longest:,} characters, not {len(value):,}.")
        self.parse(value)
        return value


@dataclass_transform(frozen_default=True)
class Settings:
    """The base of every experiment's settings. A run is a pure function of them.

    Each subclass is made a frozen dataclass, whose fields are declared as `Spec(...).default(value)`.
    """

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)

    def __post_init__(self) -> None:
        for name, spec in self.specs().items():
            object.__setattr__(self, name, spec.clean(getattr(self, name)))

    @classmethod
    @cache
    def specs(cls) -> dict[str, Spec]:
        return {field.name: field.metadata["spec"] for field in dataclasses.fields(cls)}

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.specs()}

    def matters(self, name: str) -> bool:
        """Return whether a setting has any effect, given the others."""
        return True

    def inactive(self) -> set[str]:
        """Return the settings that have no effect at present, but that a command may still set.

        A command may not set those for which `matters` is false.
        """
        return set()

    def dependents(self, name: str) -> tuple[str, ...]:
        """Return the settings that are chosen to suit this one, and so may not suit its next value."""
        return ()

    def when_blank(self, name: str) -> str:
        """Return the text that a setting stands for when it is left blank."""
        return ""

    @property
    def is_private(self) -> bool:
        """Whether the settings hold a visitor's own data."""
        return any(getattr(self, name) for name, spec in self.specs().items() if not spec.in_link)

    def uses_own_data(self) -> bool:
        return self.is_private and self.matters("data")

    def awaits_data(self) -> bool:
        """Return whether a run needs a table that the visitor has yet to give."""
        return False

    def accepts_own_data(self) -> bool:
        """Return whether the visitor's table can replace the lesson's built-in data."""
        return True

    def built_in_data(self) -> str:
        """Describe the built-in data, in a phrase to follow "Data: "."""
        return "none"

    def changed(self, values: Mapping[str, Any]) -> Self:
        """Return a copy with these values, or raise PmcError if any name or value is invalid."""
        settings, errors = self.changed_where_valid(values)
        if errors:
            raise PmcError(" ".join(errors))
        return settings

    def changed_where_valid(self, values: Mapping[str, Any]) -> tuple[Self, list[str]]:
        """Return a copy with the valid values applied, and an error message for each of the others."""
        specs = self.specs()
        valid, errors = {}, []
        for name, value in values.items():
            try:
                if name not in specs:
                    raise PmcError(f"There is no setting {quoted(name)}; there are {', '.join(specs)}.")
                valid[name] = specs[name].clean(value)
            except PmcError as error:
                errors.append(str(error))
        return dataclasses.replace(self, **valid), errors


@dataclass(frozen=True)
class Preset:
    """Named changes to the default settings."""

    label: str
    changes: Mapping[str, Any] = dataclasses.field(default_factory=dict)


SEED = Integer("Seed", "The same seed gives the same run. Change it to see what is chance.", 0, 999_999_999)
