"""Text for plotly, which reads tags as markup and anything between dollar signs as TeX."""

import re
from html import escape

from pmc_core.viz.palette import INK

# The player mixes the same share of a colour with the ink, so that pale colours can be read.
_COLOUR_SHARE = 0.62


def plain(text: str) -> str:
    """Return text that plotly shows exactly as it is written."""
    return escape(text, quote=False).replace("$", "&#36;").replace("\n", "<br>")


def note_markup(note: str) -> str:
    """Return a chart's note with its subscripts set, and its highlighted part in bold."""
    return re.sub(r"\[\[(.*?)\]\]", r"<b>\1</b>", re.sub(r"_\{(.*?)\}", r"<sub>\1</sub>", plain(note)))


def readable(colour: str) -> str:
    """Return a mark's colour, darkened for text."""
    channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(INK[1:]), strict=True)
    return "#" + bytes(round(_COLOUR_SHARE * own + (1 - _COLOUR_SHARE) * ink) for own, ink in channels).hex()
