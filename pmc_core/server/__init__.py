"""The scheduler that shares the cores among visitors, its worker processes, and the cache of runs."""
