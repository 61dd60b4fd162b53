"""The search for the modes of a log density. `fit` starts from it, and SMC checks itself against it."""
