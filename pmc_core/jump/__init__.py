"""Weighted samples as jump processes (Malefaki and Iliopoulos): a weight is the time spent in a state."""
