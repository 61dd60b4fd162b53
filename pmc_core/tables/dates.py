"""Read columns of dates as days since one origin."""

import re
import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.errors import PmcError

DAYS_IN = {"hours": 1 / 24, "days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}
_NUMERIC_DATE = re.compile(r"(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d\d)\b(.*)")
# 2024.1 is no date: it may be January, October without its last 0, or a tenth of the way through the year.
_YEAR_FIRST = re.compile(r"(?!\d{4}\.\d$)\d{4}[-/.]\d\d?\b.*")
# 15/06/65, 15-Jun-65 and June 15, 65, each with or without a time of day.
_SHORT_YEAR = re.compile(r"((?:\d\d?\W\w+|[^\W\d]{3,9}\.? \d\d?,)\W)(\d\d)((?:[ T,].*)?)")
_MONTH = r"(?=.*(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))"
# A year is needed too, since "March" alone would get the present one.
_NAMED_MONTH = re.compile(rf"(?i){_MONTH}(.*\d{{4}}.*|{_SHORT_YEAR.pattern})")
# A two-digit year up to the first is taken as 20xx, and one after the second as 19xx. Between, either can be.
_LAST_RECENT_YEAR, _LAST_AMBIGUOUS_YEAR = 35, 68


@dataclass(frozen=True, eq=False)
class Dates:
    """Parsed dates. `days` has each column's days since `origin`, the earliest date, or NaN if missing."""

    days: dict[str, FloatArray]
    origin: str
    notes: list[str]


def is_date(text: str) -> bool:
    return len(text) < 60 and any(form.fullmatch(text) for form in (_NUMERIC_DATE, _YEAR_FIRST, _NAMED_MONTH))


def _day_comes_first(name: str, texts: list[str]) -> bool:
    """Return whether the day precedes the month, judging by dots or by any unambiguous date."""
    matches = [match for text in texts if (match := _NUMERIC_DATE.fullmatch(text))]
    day_first, month_first = (any(int(match[k]) > 12 for match in matches) for k in (1, 3))
    if day_first and month_first:
        raise PmcError(f"The column {name} has some dates with the day first and some with the month first.")
    ambiguous = [match[0] for match in matches if match[2] != "." and int(match[1]) != int(match[3])]
    if ambiguous and not (day_first or month_first):
        raise PmcError(
            f"In the column {name}, {ambiguous[0]!r} may have the day or the month first. Which is it? Write "
            "the dates year first, as in 2024-03-31."
        )
    return not month_first


def _short_year(text: str) -> re.Match[str] | None:
    match = _SHORT_YEAR.fullmatch(text)
    return match if match and is_date(text) and not re.search(r"\d{4}", match[1]) else None


def _full_years(short: Collection[int], names: str) -> dict[int, int]:
    """Return the year that each two-digit one stands for. A steady run of years stays in one piece."""
    years = sorted(short)
    gaps = {year: (year - years[k - 1]) % 100 or 100 for k, year in enumerate(years)}
    first = next((year for year in years if year > _LAST_RECENT_YEAR), years[0])
    if any(_LAST_RECENT_YEAR < year <= _LAST_AMBIGUOUS_YEAR for year in years):
        after_longest_gap = max(years, key=gaps.__getitem__)
        if gaps[after_longest_gap] >= 3 * gaps[first]:
            first = after_longest_gap
        elif gaps[after_longest_gap] > gaps[first]:
            raise PmcError(
                f"In {names}, the year {first:02} may be 19{first:02} or 20{first:02}. Write the years with "
                "four digits."
            )
    is_one_recent_run = first == years[0] and (years[-1] <= _LAST_RECENT_YEAR or first == 0)
    return {year: year + (2000 if year < first or is_one_recent_run else 1900) for year in years}


def _unambiguous(text: str, day_first: bool, full_years: Mapping[int, int]) -> str | None:
    if not is_date(text):
        return None
    if short := _short_year(text):
        text = f"{short[1]}{full_years[int(short[2])]}{short[3]}"
    if not (match := _NUMERIC_DATE.fullmatch(text)):
        return text
    day, month = (match[1], match[3]) if day_first else (match[3], match[1])
    return f"{match[4]}-{month:0>2}-{day:0>2}{match[5]}" if len(match[4]) == 4 else None


def _timestamps(name: str, texts: Sequence[str | None], full_years: Mapping[int, int]) -> Any:
    """Return the column as a pandas DatetimeIndex."""
    import pandas as pd

    distinct = [text for text in dict.fromkeys(texts) if text is not None]
    day_first = _day_comes_first(name, distinct)
    rewritten: list[Any] = [_unambiguous(text, day_first, full_years) for text in distinct] + [None]
    with warnings.catch_warnings(action="ignore"):
        timestamps = pd.to_datetime(rewritten, format="mixed", yearfirst=False, errors="coerce", utc=True)
    if (unread := timestamps[:-1].isna()).any():
        bad = distinct[int(unread.argmax())]
        raise PmcError(
            f"The column {name} has {bad[:40]!r} in data row {texts.index(bad) + 1}, which is not a date "
            "such as 2024-03-31. Correct it, write NA, or remove the row."
        )
    positions = {text: k for k, text in enumerate([*distinct, None])}
    return timestamps[[positions[text] for text in texts]]


def _year_first_notes(name: str, texts: Sequence[str | None], timestamps: Any) -> list[str]:
    """Return a note on dates such as 24-01-30 if they lie far closer together with the year first.

    They are refused if only that reading puts them in order. Yearly dates are in order either way.
    """
    import pandas as pd

    matches = [_NUMERIC_DATE.fullmatch(text) for text in texts if text is not None]
    rewritten = [f"20{m[1]}-{m[3]}-{m[4]}" for m in matches if m and len(m[1]) == len(m[4]) == 2]
    if not rewritten or len(rewritten) < len(matches):
        return []
    other, timestamps = pd.to_datetime(rewritten, format="%Y-%m-%d", errors="coerce"), timestamps.dropna()
    span = timestamps.max() - timestamps.min()
    if other.hasnans or span.days < 365 or span < 5 * (other.max() - other.min()):
        return []
    first = next(text for text in texts if text is not None)
    if other.is_monotonic_increasing and not timestamps.is_monotonic_increasing:
        raise PmcError(
            f"In the column {name}, {first!r} may have the year first or last. Write the years with four "
            "digits."
        )
    return [
        f"In the column {name}, {first!r} is read with the year last, as {timestamps[0]:%Y-%m-%d}. If the "
        "year comes first, write it with four digits."
    ]


def read_dates(columns: Mapping[str, Sequence[str | None]]) -> Dates:
    """Read the columns together, so that the difference of two is the time between their dates."""
    import pandas as pd

    short = {
        name: {int(match[2]) for text in set(texts) if text and (match := _short_year(text))}
        for name, texts in columns.items()
    }
    names, years = " and ".join(name for name in short if short[name]), set[int]().union(*short.values())
    full_years = _full_years(years, names) if years else {}
    timestamps = {name: _timestamps(name, texts, full_years) for name, texts in columns.items()}
    notes = [note for name in short for note in _year_first_notes(name, columns[name], timestamps[name])]
    origin = min((each.min() for each in timestamps.values() if each.notna().any()), default=None)
    if origin is None:
        return Dates({name: np.full(len(texts), np.nan) for name, texts in columns.items()}, "", [])
    if full_years and (origin.year < 2000 or max(years) > _LAST_RECENT_YEAR):
        span = " to ".join(map(str, sorted({min(full_years.values()), max(full_years.values())})))
        notes.append(
            f"The two-digit years of {names} are read as {span}. For another century, write four digits."
        )
    days = {
        name: ((each - origin) / pd.Timedelta(days=1)).to_numpy(float) for name, each in timestamps.items()
    }
    return Dates(days, str(origin.tz_localize(None)).removesuffix(" 00:00:00"), notes)
