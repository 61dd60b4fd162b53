"""Starting models made from a table's own columns, with priors on its scale."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.errors import PmcError
from pmc_core.tables import column_types
from pmc_core.tables.columns import listed_rows, named_columns
from pmc_core.tables.dates import DAYS_IN, is_date, read_dates
from pmc_core.tables.numbers import is_error

_MAX_LEVELS, _MAX_CODES, _MIN_POOLED, _MAX_PREDICTORS = 25, 12, 3, 4
_GROUP_WORDS = (
    "group",
    "site",
    "batch",
    "block",
    "subject",
    "school",
    "plot",
    "class",
    "region",
    "id",
    "county",
    "patient",
    "lab",
    "unit",
    "team",
    "country",
)
_TIME_WORDS, _TRIALS_WORDS = {"year", "month", "week", "day", "time", "t", "x"}, {"n", "trials", "total"}


@dataclass(frozen=True, eq=False)
class Column:
    """A summary of one column of a table.

    `kind` is numbers, dates, groups, words, or a phrase that says why it is not quite numbers or dates.
    `term` is how a model reads a column that has `values`. Numbers that `may_be_codes` are offered as groups
    too.
    """

    name: str
    kind: str
    missing: int
    levels: int = 0
    term: str = ""
    values: FloatArray | None = None
    may_be_codes: bool = False
    first_date: str = ""


def _dates(cells: column_types.Column, missing: int) -> Column:
    name = cells.name
    try:
        dates = read_dates({name: cells.labels})
    except PmcError:
        odd = [row for row, label in enumerate(cells.labels) if label and not is_date(label)]
        kind = f"dates, except in {listed_rows(odd)}" if odd else "unclear dates: see the notes on your data"
        return Column(name, kind, missing)
    days = dates.days[name]
    unit = "years" if np.nanmax(days) > 1000 else "days" if np.nanmax(days) > 3 else "hours"
    return Column(name, "dates", missing, 0, f"{unit}({name})", days / DAYS_IN[unit], first_date=dates.origin)


def _column(name: str, source: Any) -> Column:
    cells = column_types.Column(name, source)
    counts = Counter(cells.labels)
    missing = counts.pop(None, 0)
    is_group = 1 < len(counts) <= min(_MAX_LEVELS, (len(cells) - missing) / 2)
    if cells.kind == "dates":
        return _dates(cells, missing)
    if odd := cells.non_numbers:
        # A repeated word, such as "control" among doses, is a level. A word that appears once is a typo.
        if cells.kind == "numbers" and not (is_group and all(counts[cells.labels[row]] > 1 for row in odd)):
            return Column(name, f"numbers, except in {listed_rows(odd)}", missing, len(counts))
        is_group &= not any(is_error(label or "") for label in counts)
        return Column(name, "groups" if is_group else "words", missing, len(counts))
    values = cells.numbers()
    is_named_so = any(part in _GROUP_WORDS for part in name.lower().split("_"))
    if is_group and is_named_so and not np.nan_to_num(values % 1).any():
        return Column(name, "groups", missing, len(counts))
    may_be_codes = is_group and 2 < len(counts) <= _MAX_CODES
    return Column(name, "numbers", int(np.isnan(values).sum()), len(counts), name, values, may_be_codes)


def columns_of(data: Any) -> list[Column]:
    return [_column(name, cells) for name, cells in named_columns(data).items()]


def _varies(column: Column) -> bool:
    values = column.values
    return (
        values is not None
        and len(np.unique(values[~np.isnan(values)])) > 1
        and bool(np.nanmax(abs(values)) < 1e100)
    )


def _is_row_id(column: Column) -> bool:
    return column.name.lower() in {"row", "id", "index", "column1"} or column.name.lower().endswith("_id")


def responses(columns: list[Column]) -> list[str]:
    """Return the columns that a model could explain, the likeliest first."""
    found = [column for column in columns[::-1] if column.kind == "numbers" and _varies(column)]
    unlikely = _TIME_WORDS | _TRIALS_WORDS
    found.sort(key=lambda column: (column.name != "y", _is_row_id(column), column.name.lower() in unlikely))
    return [column.name for column in found]


def _trials(response: Column, columns: list[Column]) -> Column | None:
    """Return the column that holds the number of trials, if the response looks binomial."""
    counts = np.nan_to_num(np.asarray(response.values))
    for column in columns:
        if column is not response and column.kind == "numbers" and column.name.lower() in _TRIALS_WORDS:
            totals = np.nan_to_num(np.asarray(column.values), nan=counts.max())
            if not (counts % 1 + totals % 1).any() and ((counts >= 0) & (counts <= totals)).all():
                return column
    return None


def _rounded(value: float, size: float) -> str:
    """Format a value, rounded at the second significant digit of `size`."""
    decimals = 1 - int(np.floor(np.log10(size)))
    return f"{round(float(value), decimals) + 0:.15g}"


def _unused(name: str, columns: list[Column]) -> str:
    while name.lower() in {column.name.lower() for column in columns}:
        name += "0"
    return name


def _date_offset(column: Column, slopes: list[Column]) -> float:
    """Return the time from the model's earliest date, which is its origin, to the column's first date."""
    if not column.first_date:
        return 0.0
    firsts = [np.datetime64(each.first_date, "us") for each in (column, *slopes) if each.first_date]
    return float((firsts[0] - min(firsts)) / np.timedelta64(1, "D")) / DAYS_IN[column.term.partition("(")[0]]


def _model(response: Column, slopes: list[Column], group: Column | None, columns: list[Column]) -> str:
    y = np.asarray(response.values)[~np.isnan(np.asarray(response.values))]
    a, sigma, mu, tau = (_unused(name, columns) for name in ("a", "sigma", "mu", "tau"))
    family, centre, spread = f"normal({{}}, {sigma})", float(y.mean()), float(y.std())
    if trials := _trials(response, columns):
        family, centre, spread = f"binomial({trials.name}, sigmoid({{}}))", 0.0, 1.0
    elif np.isin(y, (0, 1)).all():
        family, centre, spread = "bernoulli_logit({})", 0.0, 1.0
    elif (y >= 0).all() and not (y % 1).any() and y.mean() < 3 * y.std() and np.median(y) < 30:
        family = f"neg_binomial(exp({{}}), {_unused('size', columns)})"
        centre = float(np.log(y.mean()))
        spread = 1.0
    wide, usual = (_rounded(size, size) for size in (2.5 * spread, spread))
    level = f"normal({_rounded(centre, spread)}, {wide})"
    terms, priors = [f"{a}[{group.name}]" if group else a], []
    if group and group.levels >= _MIN_POOLED:
        priors += [f"{terms[0]} ~ normal({mu}, {tau})", f"{mu} ~ {level}; {tau} ~ half_normal({usual})"]
    else:
        priors.append(f"{terms[0]} ~ {level}")
    for column in slopes:
        mean, sd = np.nanmean(np.asarray(column.values)), float(np.nanstd(np.asarray(column.values)))
        mean += _date_offset(column, slopes)
        slope = _unused("b" if len(slopes) == 1 else f"b_{column.name}", columns)
        shift = _rounded(abs(mean), sd)
        centred = f"({column.term} {'-' if mean > 0 else '+'} {shift})" if float(shift) else column.term
        terms.append(f"{slope}*{centred}")
        priors.append(f"{slope} ~ normal(0, {_rounded(2.5 * spread / sd, 2.5 * spread / sd)})")
    if family.startswith("normal"):
        priors.append(f"{sigma} ~ half_normal({usual})")
    elif family.startswith("neg"):
        priors.append(f"{_unused('size', columns)} ~ lognormal(1, 1.5)")
    return "\n".join([f"{response.name} ~ {family.format(' + '.join(terms))}", *priors])


def suggestions(columns: list[Column], name: str) -> Mapping[str, str]:
    """Return models of the column `name`, keyed by a short label. The fullest comes first."""
    response = next(column for column in columns if column.name == name)
    taken = response, _trials(response, columns)
    slopes = [each for each in columns if each not in taken and _varies(each) and not _is_row_id(each)]
    slopes, groups = slopes[:_MAX_PREDICTORS], [column for column in columns if column.kind == "groups"][:2]
    designs: list[tuple[list[Column], Column | None]] = [(slopes, groups[0] if groups else None)]
    designs += [([slope], None) for slope in slopes] + [([], group) for group in groups] + [([], None)]
    coded = [column for column in columns if column.may_be_codes and column not in taken][:2]
    designs[-1:-1] = [([], column) for column in coded]
    found = {}
    for chosen, group in designs:
        used = [column.name for column in (*chosen, *filter(None, [group]))]
        label = f"By {', '.join(used)}{' as groups' * (group in coded)}" if used else "One mean"
        found[label] = _model(response, chosen, group, columns)
    return found
