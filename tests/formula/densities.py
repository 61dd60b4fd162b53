"""Helpers to evaluate a typed model, and to give it one table in every form that it can come in."""

import csv
import io

import numpy as np
import pandas as pd
from scipy import stats

import pmc_core as pmc
from pmc_core.lessons.kit.own_data import table_of
from pmc_core.publish.saving import frame_csv
from pmc_core.tables.serialisation import table_text
from tests.tables.reading import read


def model(text, data, **options):
    return pmc.Target.from_formula(text, data=data, **options)


def at(target, **values):
    """A group's values go in the order of its names."""
    lists = {name: list(np.atleast_1d(value)) for name, value in values.items()}
    point = [lists[name.partition("[")[0]].pop(0) for name in target.names]
    assert not any(lists.values()), f"the parameters are {target.names}"
    return target.logpdf([point])[0]


def normal(*arguments):
    return stats.norm.logpdf(*arguments).sum()


def _file(columns):
    out = io.StringIO()
    csv.writer(out).writerows([columns, *zip(*columns.values(), strict=True)])
    return read(out.getvalue())


FORMS = {
    "dict": dict,
    "DataFrame": pd.DataFrame,
    "file": _file,
    "upload": lambda columns: table_of(table_text(_file(columns))),
    "DataFrame as a setting": lambda columns: table_of(table_text(pd.DataFrame(columns))),
    "download": lambda columns: read(frame_csv(_file(columns))),
}
