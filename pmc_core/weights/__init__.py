"""Weighted samples, their diagnostics, and resampling."""
