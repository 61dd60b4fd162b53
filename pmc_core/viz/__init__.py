"""From an experiment's result to charts and frames, and the player that shows them."""
