import io
import re

import pytest

import pmc_core as pmc


def read(content, **options):
    return pmc.read_table(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def notes_of(table):
    return "\n".join(table.attrs["notes"])


def refusal(content, **options):
    """Return what a visitor is told of a faulty cell: by the reader, or by its notes and then by a model."""
    try:
        table = read(content, **options)
    except pmc.PmcError as error:
        return str(error)
    name = re.match(r"Line \d+, column (\w+)", table.attrs["notes"][0])[1]
    with pytest.raises(pmc.PmcError, match=f"data row \\d+ of the column {name}") as caught:
        pmc.Target.from_formula(f"{name} ~ normal(m, 1)", data=table)
    return f"{table.attrs['notes'][0]}\n{caught.value}"
