"""Robert's slides on Population Monte Carlo: the toys and the mixtures."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.papers.claim import CheckContext, Claim, Finding, Measured, Status, listed, near
from pmc_core.lessons.papers.pmc_paths import AlphaComparison, compare_alphas
from pmc_core.lessons.pmc.setup import PmcSettings

# α at iteration t, as printed. Row 1 is the start.
Rows = Mapping[int, Sequence[float]]
TOY_1: Rows = {
    2: (0.26057, 0.09970, 0.63973),
    6: (0.27408, 0.19160, 0.53432),
    10: (0.29897, 0.19201, 0.50903),
    16: (0.26515, 0.24129, 0.49356),
}
TOY_2_EARLY: Rows = {2: (0.24415, 0.43145, 0.32443), 3: (0.19525, 0.52445, 0.28031)}
TOY_2_LATE: Rows = {
    4: (0.10725, 0.72955, 0.16324),
    5: (0.08223, 0.83092, 0.08691),
    6: (0.06155, 0.88355, 0.05490),
    7: (0.04255, 0.92950, 0.02795),
    8: (0.03790, 0.93760, 0.02450),
    9: (0.03130, 0.94505, 0.02365),
    10: (0.03460, 0.94875, 0.01665),
}
# The two values of N that the slides use.
SMALL, LARGE = 1000, 100_000
# A table that is further off than its noise is rough if it is right to two decimals.
_SECOND_DECIMAL = 0.01


def _table(
    target: str, printed: Rows, n: int, runs: int, context: CheckContext
) -> tuple[AlphaComparison, FloatArray]:
    """Return our runs at the printed rows, and how far those rows are from the exact recursion."""
    setup = PmcSettings(target=target, n=n, iterations=max(printed) - 1).setup()
    run = compare_alphas(setup, [t - 1 for t in printed], runs, context)
    return run, np.array(list(printed.values())) - run.exact


def _noise(run: AlphaComparison, our_n: int, printed_n: int) -> FloatArray:
    """Return how far one run of the printed size may be from the recursion."""
    return run.ours.half_width * float(np.sqrt(our_n / printed_n)) + run.exact_error


def _toy_1(context: CheckContext) -> Finding:
    n = 20_000 if context.full else 2000
    run, misses = _table("mixture-1d", TOY_1, n, 32, context)
    fits = {size: near(misses, 0, _noise(run, n, size)) for size in (SMALL, LARGE)}
    remark = " ".join(
        f"One run of {size:,} {'could' if fit else 'could not'} give it." for size, fit in fits.items()
    )
    status = Status.of_readings(fits.values())
    return Finding(
        listed(run.exact[-1]), run.ours[-1].text(), status, run.sound, f"N is not printed. {remark}"
    )


def _toy_2(printed: Rows, runs: int, context: CheckContext) -> Finding:
    n = LARGE if context.full else 10_000
    run, misses = _table("normal", printed, n, runs, context)
    noise = _noise(run, n, LARGE)
    status = Status.of(near(misses, 0, noise))
    if status is Status.FAILS and near(misses, 0, np.maximum(noise, _SECOND_DECIMAL)):
        status = Status.ROUGHLY
    worst = np.argmax(np.abs(misses) / noise)
    remark = (
        f"One entry is {abs(misses.flat[worst]):.3f} from the exact recursion, where a run of {LARGE:,} "
        f"stays within {noise.flat[worst]:.3f}."
    )
    return Finding(listed(run.exact[-1]), run.ours[-1].text(), status, run.sound, remark)


def _mixture_means(context: CheckContext) -> Finding:
    setup = PmcSettings(target="mixture-means", n=SMALL, iterations=10).setup()

    def last_mean(rng: np.random.Generator) -> FloatArray:
        *_, last = setup.states("rao-blackwell", rng, silent)
        return last.sample.mean()

    means, truth = context.reruns(100 if context.full else 12, last_mean), setup.problem
    ours = Measured.of(means)
    # Runs that scatter over both modes would agree with anything, so their tolerance must be inside the mode.
    found = ours.agrees(truth.mean) and near(ours.tolerance, 0, truth.std)
    return Finding(f"means {listed(truth.mean)}", ours.text(), Status.of(found), found)


def _modes(context: CheckContext) -> Finding:
    runs = 150 if context.full else 32
    result = context.run("modes", share=0.51, observations=100, n=80, iterations=12, runs=runs)
    single, double = (method.kept_at_end for method in result.methods)
    ours = f"both modes kept in {double.mean():.0%} of {runs} runs, against {single.mean():.0%}"
    return Finding("", ours, Status.of_differences(compare_means(single, double)))


CLAIMS = (
    Claim(
        "toy-1", "Toy 1: α in every row (shown: t = 16)", listed(TOY_1[16]), "playground?preset=toy-1", _toy_1
    ),
    Claim(
        "toy-2-early",
        "Toy 2: α at t = 2 and 3 (shown: 3)",
        listed(TOY_2_EARLY[3]),
        "playground?preset=toy-2",
        partial(_toy_2, TOY_2_EARLY, 100),
    ),
    Claim(
        "toy-2-late",
        "Toy 2: α at t = 4 to 10 (shown: 10)",
        listed(TOY_2_LATE[10]),
        "playground?preset=toy-2",
        partial(_toy_2, TOY_2_LATE, 20),
    ),
    Claim(
        "mixture-means",
        "Mixture means (our data): N = 1,000, ten iterations",
        "finds the main mode",
        "playground?target=mixture-means&n=1000&iterations=10",
        _mixture_means,
    ),
    Claim(
        "double",
        "Double Rao-Blackwell against single (our target)",
        "recovers modes better",
        "double?view=modes&preset=even",
        _modes,
    ),
)
