"""Serialise one mark as a layer of JSON, which the player paints."""

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.viz.chart import Details, Mark, Number
from pmc_core.viz.handles import DragPreview
from pmc_core.viz.packing import Json, StaticLayers, pack, pack_16_bit

# A marker's size is sent as one byte, in eighths of a pixel.
SIZE_STEPS = 8
# Two bytes keep three digits over this range of natural logs. Anything further below the largest counts as
# 0.
_LOG_RANGE = 60


def style(mark: Mark) -> Json:
    fields = ("name", "kind", "colour", "symbol", "dash", "width", "opacity")
    return {field: getattr(mark, field) for field in fields}


def layer(mark: Mark, static_layers: StaticLayers) -> Json:
    sizes = (np.atleast_1d(mark.size) * SIZE_STEPS).clip(0, 255).astype(np.uint8)
    arrays = {"x": mark.x, "y": mark.y, "low": mark.low, "cells": mark.cells}
    if mark.groups is not None:
        arrays["groups"] = mark.groups.astype(np.uint8)  # −1, for no kernel, wraps to 255
    if mark.strength is not None:
        arrays["strength"] = mark.strength[:, None]
    found = style(mark) | {name: pack(array) for name, array in arrays.items() if array is not None}
    found["sizes"] = pack(sizes) | {"step": 1 / SIZE_STEPS}
    if mark.lineage is not None:
        found["fromX"], found["fromY"] = map(pack_16_bit, np.moveaxis(mark.lineage.origins, -1, 0))
        if mark.lineage.copies is not None:
            found["copies"] = pack(np.minimum(mark.lineage.copies, 255).astype(np.uint8))
    optional = {
        "reveal": mark.reveal is not None and mark.reveal.tolist(),
        "keyframes": mark.keyframes is not None and mark.keyframes.tolist(),
        "tween": mark.tween,
        "during": mark.during,
        "anchor": mark.anchor,
        "previews": [static_layers.add(_preview(preview)) for preview in mark.previews],
        "details": mark.details and _details(mark.details),
    }
    return found | {name: value for name, value in optional.items() if value}


def _preview(preview: DragPreview) -> Json:
    table = np.clip(preview.table, -_LOG_RANGE, _LOG_RANGE) if preview.mode == "log" else preview.table
    return {
        "handle": preview.handle.key,
        "field": preview.field,
        "mode": preview.mode,
        "grid": [axis.tolist() for axis in preview.grid],
        "table": pack(table) if table.size < 500 else pack_16_bit(table),
    }


def _logs(values: FloatArray) -> Json:
    top = values[np.isfinite(values)].max(initial=-np.inf)
    return pack_16_bit(np.where(values > top - _LOG_RANGE, values, np.nan))


def _details(details: Details) -> Json:
    lines = {
        group % 256: [
            vars(line) | {"parts": [vars(part) if isinstance(part, Number) else part for part in line.parts]}
            for line in found
        ]
        for group, found in details.lines.items()
    }
    return {"lines": lines, "logs": {name: _logs(values) for name, values in details.logs.items()}}
