"""Targets, proposals and kernels."""
