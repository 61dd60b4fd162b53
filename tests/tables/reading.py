import io

import pmc_core as pmc


def read(content, **options):
    return pmc.read_table(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def notes_of(table):
    return "\n".join(table.attrs["notes"])
