"""Checks for formulas that parse but are probably mistakes. Certain ones raise, and the rest get a note."""
