"""The figures of a board, and the layout that charts and tables share."""

import textwrap

import plotly.graph_objects as go

from pmc_core.checks import as_count
from pmc_core.errors import PmcError
from pmc_core.viz.board import Board, Panel, Table
from pmc_core.viz.figures.chart import chart_figure
from pmc_core.viz.figures.table import table_figure
from pmc_core.viz.figures.text import note_markup, plain, readable
from pmc_core.viz.palette import INK

_FONT = {"family": "Helvetica, Arial, sans-serif", "size": 15, "color": INK}
# A subtitle's characters to a line, and the heights in pixels of the title and of such a line.
_NOTE_LENGTH, _TITLE_HEIGHT, _NOTE_HEIGHT = 100, 50, 19


def board_figures(board: Board, frame: int | None = None) -> dict[str, go.Figure]:
    """Return a figure for each of a board's panels, by name. The default frame is the last."""
    last = max(len(board.captions) - 1, 0)
    shown = last if frame is None else as_count(frame, "frame", 0, float("inf"))
    if shown > last:
        frames = f"frames 0 to {last}" if last else "only frame 0"
        raise PmcError(f"There is no frame {shown:,}: this result has {frames}. Leave it out for the last.")
    caption = board.captions[shown] if board.captions else ""
    return {panel.name: _figure(panel, shown, caption) for panel in board.panels}


def _figure(panel: Panel, frame: int, caption: str) -> go.Figure:
    if isinstance(panel, Table):
        figure, colour = table_figure(panel, frame), INK
    else:
        figure, colour = chart_figure(panel, frame), readable(panel.accent or INK)
    # A figure has no slider to say which step it shows.
    step = caption if panel.is_animated else ""
    notes = textwrap.wrap(" · ".join(filter(None, [panel.note, step])), _NOTE_LENGTH)
    title = {
        "text": plain(panel.title),
        "font": {"size": 18, "weight": "bold", "color": colour},
        "subtitle": {"text": note_markup("\n".join(notes)), "font": {"size": 14, "color": INK}},
        "x": 0.02,
        "y": 1,
        "yanchor": "top",
        "pad": {"t": 14},
    }
    layout, top = figure["layout"], _TITLE_HEIGHT + _NOTE_HEIGHT * (len(notes) + bool(notes))
    layout |= {
        "template": "simple_white",
        "font": _FONT,
        "title": title,
        "height": layout["height"] + top,
        "margin": layout["margin"] | {"t": top},
    }
    return go.Figure(figure)
