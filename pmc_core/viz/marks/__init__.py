"""One type per kind of mark. Each has its own fields, its JSON for the player, and its plotly traces."""
