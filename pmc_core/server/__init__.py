"""The scheduler that shares the cores among visitors, its workers, the cache of runs, and their route."""
