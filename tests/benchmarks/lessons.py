"""How often a lesson says something untrue."""

from collections import Counter

from tests.lessons.sweep import AUDITS, sweep


def lesson_sweep():
    """Every lesson on 60 random settings and seeds, against an independent audit."""
    total = Counter()
    for name in AUDITS:
        counts, faults = sweep(name, 60, seed=1)
        total.update(counts)
        yield f"{name}: {dict(counts)}"
        yield from faults
    yield f"All: {dict(total)}"


BENCHMARKS = (lesson_sweep,)
