"""A column of dates as days."""

import re
import warnings
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.errors import PmcError

DAYS_IN = {"hours": 1 / 24, "days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}
_IN_FIGURES = re.compile(r"(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d\d)\b(.*)")
_YEAR_FIRST = re.compile(r"\d{4}[-/.]\d\d?\b.*")
# A year is needed too, since "March" alone would get the present one.
_WORDED = re.compile(
    r"(?i)(?=.*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))(.*\d{4}.*|\d\d?\W\w+\W\d\d)"
)


def is_date(text: str) -> bool:
    return len(text) < 60 and any(form.fullmatch(text) for form in (_IN_FIGURES, _YEAR_FIRST, _WORDED))


def _day_comes_first(name: str, texts: list[str]) -> bool:
    """Settled by points between the figures, or by any cell that can be read only one way."""
    figures = [match for text in texts if (match := _IN_FIGURES.fullmatch(text))]
    day_first, month_first = (any(int(match[k]) > 12 for match in figures) for k in (1, 3))
    if day_first and month_first:
        raise PmcError(f"the column {name} has some dates with the day first and some with the month first.")
    unclear = [match[0] for match in figures if match[2] != "." and int(match[1]) != int(match[3])]
    if unclear and not (day_first or month_first):
        raise PmcError(
            f"in the column {name}, {unclear[0]!r} may have the day or the month first. Write the dates as "
            "2024-03-31."
        )
    return not month_first


def _spelt_out(text: str, day_first: bool) -> str:
    if not (match := _IN_FIGURES.fullmatch(text)):
        return text
    day, month = (match[1], match[3]) if day_first else (match[3], match[1])
    year = match[4] if len(match[4]) == 4 else ("19" if int(match[4]) > 68 else "20") + match[4]
    return f"{year}-{month:0>2}-{day:0>2}{match[5]}"


def days_since_first(name: str, texts: list[str | None]) -> FloatArray:
    """A missing date is NaN."""
    import pandas as pd

    distinct = [text for text in dict.fromkeys(texts) if text is not None]
    day_first = _day_comes_first(name, distinct)
    spelt: list[Any] = [_spelt_out(text, day_first) if is_date(text) else None for text in distinct]
    with warnings.catch_warnings(action="ignore"):
        moments = pd.to_datetime(spelt, format="mixed", yearfirst=False, errors="coerce", utc=True)
    if moments.isna().any():
        bad = distinct[int(moments.isna().argmax())]
        raise PmcError(
            f"the column {name} has {bad[:40]!r} in data row {texts.index(bad) + 1}, which is not a date "
            "such as 2024-03-31."
        )
    days = dict(zip(distinct, (moments - moments.min()) / pd.Timedelta(days=1), strict=True))
    return np.array([np.nan if text is None else days[text] for text in texts])
