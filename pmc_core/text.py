"""Numbers as users type them, and users' values as they appear in a message."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from pmc_core.errors import PmcError


def quoted(value: object) -> str:
    """Return a user's value as it appears in a message, cut short if it is long."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:40] + "…")


def parse_numbers(text: str, name: str) -> tuple[float, ...]:
    """Return finite numbers separated by commas or spaces. Fractions such as 1/3 are read too."""
    try:
        words = (word.partition("/") for word in text.replace("−", "-").replace(",", " ").split())
        numbers = tuple(float(top) / (float(bottom) if slash else 1) for top, slash, bottom in words)
    except (ValueError, ZeroDivisionError):
        numbers = (math.nan,)
    if not all(map(math.isfinite, numbers)):
        raise PmcError(f"{name} must be numbers separated by commas, such as 0.2, 0.8, not {quoted(text)}.")
    return numbers


def parse_point(text: str) -> tuple[float, ...]:
    """Return two coordinates, or none if `text` is blank."""
    numbers = parse_numbers(text, "A point")
    if len(numbers) not in {0, 2} or any(abs(number) > 1e15 for number in numbers):
        raise PmcError(f"A point must be two numbers within ±1e15, such as 1, 2.5, not {quoted(text)}.")
    return numbers


def numbers_text(numbers: Any) -> str:
    return ", ".join(f"{number:.7g}" for number in numbers)


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def in_words(names: Sequence[str]) -> str:
    """Return "a, b and c". A long list ends with a count of the rest."""
    *first, last = [*names[:6], f"{len(names) - 6} more"] if len(names) > 7 else names
    return f"{', '.join(first)} and {last}" if first else last


def listed(noun: str, items: Iterable[object], most: int = 8) -> str:
    """Return a phrase such as "line 3" or "lines 3, 5", cut short after `most` items."""
    labels = [*map(str, items)]
    if len(labels) == 1:
        return f"{noun} {labels[0]}"
    more = f" and {len(labels) - most:,} more" if len(labels) > most else ""
    return f"{noun}s {', '.join(labels[:most])}{more}"
