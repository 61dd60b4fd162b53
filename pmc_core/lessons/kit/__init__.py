"""What a lesson is made of: its settings, verdict, words and report."""
