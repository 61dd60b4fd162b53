"""Experiments for a reader who knows only probability: importance sampling, MCMC and jump processes."""
