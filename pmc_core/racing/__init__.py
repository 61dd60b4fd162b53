"""Every sampler by name, with a rule that tunes it to a budget, and its score against the truth."""
