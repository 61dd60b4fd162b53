"""The lessons on Population Monte Carlo."""
