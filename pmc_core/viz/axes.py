"""A chart's axes as a plotly layout, in plain dicts because they are many times quicker."""

from html import escape

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.packing import Json

_GRID = "rgba(128,128,128,0.18)"


def plain(text: str) -> str:
    """Text that plotly will not read as markup."""
    return escape(text, quote=False)


def layout(chart: Chart) -> Json:
    """The player adds the size, the margins and the font."""
    heights = [array for mark in chart.marks for array in (mark.y, mark.low) if array is not None]
    return {"xaxis": _axis(chart.x, [mark.x for mark in chart.marks]), "yaxis": _axis(chart.y, heights)}


def _range(axis: Axis, arrays: list[FloatArray]) -> tuple[float, float]:
    """In powers of ten on a log axis, as plotly has it."""
    values = (
        np.concatenate([np.empty(0), *map(np.ravel, arrays)]) if axis.range is None else np.ravel(axis.range)
    )
    values = np.log10(values[values > 0]) if axis.log else values
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    margin = (0.04 * (high - low) if axis.range is None else 0) if high > low else max(0.5, abs(low) / 10)
    return low - margin, high + margin


def _axis(axis: Axis, arrays: list[FloatArray]) -> Json:
    low, high = _range(axis, arrays)
    found: Json = {
        "range": [low, high],
        "type": "log" if axis.log else "linear",
        "title": {"text": plain(axis.title)},
        "visible": not axis.hidden,
        "gridcolor": _GRID,
        "zeroline": False,
        "tickangle": 0,
        # A raised exponent would be too small to read.
        "exponentformat": "e",
        "minexponent": 4,
    }
    if axis.log:
        found["exponentformat"] = "none" if low > -4.1 and high < 5 else "e"
        if high - low > 2:
            found["dtick"] = int(np.ceil((high - low) / 4))
        else:  # plotly would set the ticks between powers of ten in smaller type
            leads = [1, 2, 5] if high - low > 0.6 else range(1, 10)
            powers = range(int(np.floor(low)), int(np.ceil(high)) + 1)
            found["tickvals"] = [float(f"{lead}e{power}") for power in powers for lead in leads]
            found["tickformat"] = ",~g"
    if axis.ticks is not None:
        found["tickvals"] = list(axis.ticks)
        found["ticktext"] = [plain(text).replace("\n", "<br>") for text in axis.ticks.values()]
    return found
