"""A board at one frame as plotly figures, for print."""
