"""What a lesson is made of: its settings, hooks, text, verdict and report."""
