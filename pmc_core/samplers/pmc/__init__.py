"""Population Monte Carlo: the loop, its weightings and updates, and its N → ∞ theory."""
