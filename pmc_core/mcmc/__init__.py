"""Markov chain Monte Carlo, with many chains side by side."""
