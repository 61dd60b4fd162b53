"""Typed log densities. The text is parsed against a whitelist and never executed."""
