"""Settings that check themselves, and their text form, which links, files and the command line share."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Self

from pmc_core.errors import PmcError
from pmc_core.text import quoted


@dataclass(frozen=True)
class Spec:
    """What a setting means and which values it takes."""

    label: str
    help: str
    in_link: ClassVar[bool] = True

    def clean(self, value: Any) -> Any:
        """The value, or its text form, as a checked value."""
        raise NotImplementedError

    def text(self, value: Any) -> str:
        return str(value)

    def default(self, value: Any) -> Any:
        """The dataclass field for this setting."""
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
    """`options` maps each value to its label."""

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


@dataclass(frozen=True)
class Settings:
    """The base of every experiment's settings. A run is a pure function of them."""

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
        """Whether a setting has any effect, given the others."""
        return True

    def idle(self) -> set[str]:
        """Return more settings that now have no effect. Unlike the others, a command may still set them."""
        return set()

    def dependents(self, name: str) -> tuple[str, ...]:
        """Return the settings that are chosen to suit this one, and so may not suit its next value."""
        return ()

    def when_blank(self, name: str) -> str:
        """What a text setting means when it is left blank."""
        return ""

    @property
    def is_private(self) -> bool:
        """Whether they hold a visitor's own data."""
        return any(getattr(self, name) for name, spec in self.specs().items() if not spec.in_link)

    def uses_own_data(self) -> bool:
        return self.is_private and self.matters("data")

    def awaits_data(self) -> bool:
        """Return whether a run needs a table that the visitor has yet to give."""
        return False

    def own_data_fit(self) -> bool:
        """Whether the visitor's table can stand in for the lesson's own data."""
        return True

    def stock_data(self) -> str:
        """What a run is of when it does not use a visitor's data, to follow "Data: "."""
        return "none"

    def changed(self, values: Mapping[str, Any]) -> Self:
        """A copy with these values. Any bad name or value is an error."""
        settings, complaints = self.salvaged(values)
        if complaints:
            raise PmcError(" ".join(complaints))
        return settings

    def salvaged(self, values: Mapping[str, Any]) -> tuple[Self, list[str]]:
        """A copy with the good ones among these values, and a complaint for each of the others."""
        specs = self.specs()
        good, complaints = {}, []
        for name, value in values.items():
            try:
                if name not in specs:
                    raise PmcError(f"There is no setting {quoted(name)}; there are {', '.join(specs)}.")
                good[name] = specs[name].clean(value)
            except PmcError as error:
                complaints.append(str(error))
        return dataclasses.replace(self, **good), complaints


@dataclass(frozen=True)
class Preset:
    """Named changes to the default settings."""

    label: str
    changes: Mapping[str, Any] = dataclasses.field(default_factory=dict)


SEED = Integer("Seed", "The same seed gives the same run. Change it to see what is chance.", 0, 999_999_999)
