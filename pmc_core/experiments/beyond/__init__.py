"""Experiments in which the proposal itself adapts: AMIS, mixture PMC and the particle filter."""
