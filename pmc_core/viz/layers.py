"""One mark as the JSON that the player paints."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.viz.chart import Mark
from pmc_core.viz.details import Details, Number
from pmc_core.viz.handles import Sway
from pmc_core.viz.packing import Json, Scenery, coarsely_packed, packed

# Sizes travel as one byte each, in these fractions of a pixel.
SIZE_STEPS = 8
# Two bytes keep three digits over this range of natural logs. What lies further below the top counts as 0.
_LOG_RANGE = 60


def style(mark: Mark) -> Json:
    fields = ("name", "kind", "colour", "symbol", "dash", "width", "opacity")
    return {field: getattr(mark, field) for field in fields}


def layer(mark: Mark, scenery: Scenery) -> Json:
    sizes = (np.atleast_1d(mark.size) * SIZE_STEPS).clip(0, 255).astype(np.uint8)
    arrays = {"x": mark.x, "y": mark.y, "low": mark.low, "cells": mark.cells}
    if mark.groups is not None:
        arrays["groups"] = mark.groups.astype(np.uint8)  # −1, for no kernel, wraps to 255
    if mark.strength is not None:
        arrays["strength"] = mark.strength[:, None]
    found = style(mark) | {name: packed(array) for name, array in arrays.items() if array is not None}
    found["sizes"] = packed(sizes) | {"step": 1 / SIZE_STEPS}
    if mark.lineage is not None:
        found["fromX"], found["fromY"] = map(coarsely_packed, np.moveaxis(mark.lineage.origins, -1, 0))
        if mark.lineage.copies is not None:
            found["copies"] = packed(np.minimum(mark.lineage.copies, 255).astype(np.uint8))
    optional = {
        "reveal": mark.reveal is not None and mark.reveal.tolist(),
        "clock": mark.clock is not None and mark.clock.tolist(),
        "glides": mark.glides,
        "during": mark.during,
        "around": mark.around,
        "sways": [scenery.place(_sway(sway)) for sway in mark.sways],
        "details": mark.details and _details(mark.details),
    }
    return found | {name: value for name, value in optional.items() if value}


def _sway(sway: Sway) -> Json:
    table = np.clip(sway.table, -_LOG_RANGE, _LOG_RANGE) if sway.how == "log" else sway.table
    return {
        "handle": sway.handle.key,
        "field": sway.field,
        "how": sway.how,
        "grid": [axis.tolist() for axis in sway.grid],
        "table": packed(table) if table.size < 500 else coarsely_packed(table),
    }


def _logs(values: FloatArray) -> Json:
    top = values[np.isfinite(values)].max(initial=-np.inf)
    return coarsely_packed(np.where(values > top - _LOG_RANGE, values, np.nan))


def _details(details: Details) -> Json:
    lines = {
        group % 256: [
            vars(line) | {"parts": [vars(part) if isinstance(part, Number) else part for part in line.parts]}
            for line in found
        ]
        for group, found in details.lines.items()
    }
    return {"lines": lines, "logs": {name: _logs(values) for name, values in details.logs.items()}}
