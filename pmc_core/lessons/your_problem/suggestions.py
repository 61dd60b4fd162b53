"""Starting models made from a table's own columns, with priors on its scale."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.errors import PmcError
from pmc_core.formula.inputs import texts_of
from pmc_core.tables.columns import named_columns, numeric_column
from pmc_core.tables.dates import DAYS_IN, days_since_first, is_date

_MOST_LEVELS, _FEWEST_POOLED, _MOST_PREDICTORS = 25, 3, 4
_ANSWERS = {"yes": 1.0, "no": 0.0}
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
    """kind: numbers, dates, groups or words. `term` is how a model reads one that has `values`."""

    name: str
    kind: str
    missing: int
    levels: int = 0
    term: str = ""
    values: FloatArray | None = None


def _column(name: str, cells: Any) -> Column:
    texts = texts_of(cells)
    words, missing = {text for text in texts if text is not None}, texts.count(None)
    is_group = 1 < len(words) <= min(_MOST_LEVELS, (len(texts) - missing) / 2)
    try:
        if words and {word.lower() for word in words} <= _ANSWERS.keys():
            cells = [_ANSWERS[text.lower()] if text else np.nan for text in texts]
        if words and all(map(is_date, words)) and np.asarray(cells).dtype.kind not in "fiu":
            days = days_since_first(name, texts)
            unit = "years" if np.nanmax(days) > 1000 else "days" if np.nanmax(days) > 3 else "hours"
            return Column(name, "dates", missing, term=f"{unit}({name})", values=days / DAYS_IN[unit])
        values = numeric_column(name, cells, gaps=True)
    except PmcError:
        return Column(name, "groups" if is_group else "words", missing, len(words))
    is_named_so = any(part in _GROUP_WORDS for part in name.lower().split("_"))
    if is_group and is_named_so and not np.nan_to_num(values % 1).any():
        return Column(name, "groups", missing, len(words))
    return Column(name, "numbers", missing, len(words), name, values)


def columns_of(data: Any) -> list[Column]:
    return [_column(name, cells) for name, cells in named_columns(data).items()]


def _varies(column: Column) -> bool:
    values = column.values
    return (
        values is not None
        and len(np.unique(values[~np.isnan(values)])) > 1
        and bool(np.nanmax(abs(values)) < 1e100)
    )


def _counts_rows(column: Column) -> bool:
    return column.name.lower() in {"row", "id", "index", "column1"} or column.name.lower().endswith("_id")


def responses(columns: list[Column]) -> list[str]:
    """The columns that a model could explain, the likeliest first."""
    found = [column for column in columns[::-1] if column.kind == "numbers" and _varies(column)]
    unlikely = _TIME_WORDS | _TRIALS_WORDS
    found.sort(key=lambda column: (column.name != "y", _counts_rows(column), column.name.lower() in unlikely))
    return [column.name for column in found]


def _trials(response: Column, columns: list[Column]) -> Column | None:
    """The column out of which the response is a count, if there seems to be one."""
    counts = np.nan_to_num(np.asarray(response.values))
    for column in columns:
        if column is not response and column.kind == "numbers" and column.name.lower() in _TRIALS_WORDS:
            totals = np.nan_to_num(np.asarray(column.values), nan=counts.max())
            if not (counts % 1 + totals % 1).any() and ((counts >= 0) & (counts <= totals)).all():
                return column
    return None


def _rounded(value: float, size: float) -> str:
    """To two digits of `size`."""
    decimals = 1 - int(np.floor(np.log10(size)))
    return f"{round(float(value), decimals) + 0:.15g}"


def _unused(name: str, columns: list[Column]) -> str:
    while name.lower() in {column.name.lower() for column in columns}:
        name += "0"
    return name


def _model(response: Column, slopes: list[Column], group: Column | None, columns: list[Column]) -> str:
    y = np.asarray(response.values)[~np.isnan(np.asarray(response.values))]
    a, sigma, mu, tau = (_unused(name, columns) for name in ("a", "sigma", "mu", "tau"))
    law, centre, spread = f"normal({{}}, {sigma})", float(y.mean()), float(y.std())
    if trials := _trials(response, columns):
        law, centre, spread = f"binomial({trials.name}, sigmoid({{}}))", 0.0, 1.0
    elif np.isin(y, (0, 1)).all():
        law, centre, spread = "bernoulli_logit({})", 0.0, 1.0
    elif (y >= 0).all() and not (y % 1).any() and y.mean() < 3 * y.std() and np.median(y) < 30:
        law, centre, spread = (
            f"neg_binomial(exp({{}}), {_unused('size', columns)})",
            float(np.log(y.mean())),
            1.0,
        )
    wide, usual = (_rounded(size, size) for size in (2.5 * spread, spread))
    level = f"normal({_rounded(centre, spread)}, {wide})"
    terms, priors = [f"{a}[{group.name}]" if group else a], []
    if group and group.levels >= _FEWEST_POOLED:
        priors += [f"{terms[0]} ~ normal({mu}, {tau})", f"{mu} ~ {level}; {tau} ~ half_normal({usual})"]
    else:
        priors.append(f"{terms[0]} ~ {level}")
    for column in slopes:
        mean, sd = np.nanmean(np.asarray(column.values)), float(np.nanstd(np.asarray(column.values)))
        slope = _unused("b" if len(slopes) == 1 else f"b_{column.name}", columns)
        shift = _rounded(abs(mean), sd)
        terms.append(
            f"{slope}*({column.term} {'-' if mean > 0 else '+'} {shift})"
            if float(shift)
            else f"{slope}*{column.term}"
        )
        priors.append(f"{slope} ~ normal(0, {_rounded(2.5 * spread / sd, 2.5 * spread / sd)})")
    if law.startswith("normal"):
        priors.append(f"{sigma} ~ half_normal({usual})")
    elif law.startswith("neg"):
        priors.append(f"{_unused('size', columns)} ~ lognormal(1, 1.5)")
    return "\n".join([f"{response.name} ~ {law.format(' + '.join(terms))}", *priors])


def suggestions(columns: list[Column], name: str) -> Mapping[str, str]:
    """Models of the column `name`, by a short label. The fullest comes first."""
    response = next(column for column in columns if column.name == name)
    taken = response, _trials(response, columns)
    slopes = [each for each in columns if each not in taken and _varies(each) and not _counts_rows(each)]
    slopes, groups = slopes[:_MOST_PREDICTORS], [column for column in columns if column.kind == "groups"][:2]
    designs: list[tuple[list[Column], Column | None]] = [(slopes, groups[0] if groups else None)]
    designs += [([slope], None) for slope in slopes] + [([], group) for group in groups] + [([], None)]
    found = {}
    for chosen, group in designs:
        used = [column.name for column in (*chosen, *filter(None, [group]))]
        found[f"By {', '.join(used)}" if used else "One mean"] = _model(response, chosen, group, columns)
    return found
