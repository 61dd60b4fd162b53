"""The result of a run, its warnings, and every check that more than one sampler uses."""
