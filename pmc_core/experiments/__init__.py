"""Named problems, validated settings, and the experiments that the lessons run."""
