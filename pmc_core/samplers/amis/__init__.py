"""Adaptive multiple importance sampling (Cornuet et al. 2012; Marin et al. 2014)."""
