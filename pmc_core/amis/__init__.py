"""Samplers that adapt the proposal itself: AMIS (Marin et al. 2014) and mixture PMC (Cappé et al. 2008)."""
