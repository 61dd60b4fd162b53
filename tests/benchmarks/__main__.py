"""Every speed and load figure in the docs: python -m tests.benchmarks [NAME ...]"""

import os
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from tests.benchmarks import (
    accuracy,
    classroom,
    extremes,
    filter_verdict,
    fit_verdict,
    lessons,
    rivals,
    sampler_verdict,
    samplers,
    successors,
    views,
    waits,
)

BENCHMARKS = {
    function.__name__: function
    for module in (
        rivals,
        samplers,
        sampler_verdict,
        successors,
        accuracy,
        filter_verdict,
        fit_verdict,
        lessons,
        views,
        waits,
        extremes,
        classroom,
    )
    for function in module.BENCHMARKS
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"No benchmark {unknown.pop()}. There are: {', '.join(BENCHMARKS)}.")
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"{name}: {BENCHMARKS[name].__doc__}", flush=True)
        for line in BENCHMARKS[name]():
            print(f"  {line}", flush=True)
