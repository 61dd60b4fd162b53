"""Mixture PMC (Cappé et al. 2008), which adapts the shares, means and covariances of its proposal."""
