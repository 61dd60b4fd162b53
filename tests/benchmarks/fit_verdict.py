"""How often fit is right, and how often its verdict says so."""

import os
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import pmc_core as pmc
from pmc_core.fitting.fit import Fitter
from pmc_core.modes import tuning
from pmc_core.modes.tuning import Strategy
from tests.posteriors import battery, regressions, shapes

SEEDS = range(100, 120)
LARGE = {
    "skewed, d = 30": lambda: shapes.skewed(30),
    "skewed, d = 40": lambda: shapes.skewed(40),
    "unlike columns, d = 30": lambda: regressions.ill_scaled(29),
    "a corner, d = 10": lambda: shapes.corner(10),
}
_MAKERS = battery.makers(battery.TUNING) | battery.makers(battery.HELD_OUT) | LARGE


def _counts(name, precision, seeds):
    """Right and trusted, right and warned, wrong and warned, and wrong and trusted; then evaluations."""
    os.environ["PMC_THREADS"] = "1"
    known, counts = _MAKERS[name](), np.zeros(5, dtype=int)
    for seed in SEEDS[:seeds]:
        with warnings.catch_warnings(action="ignore", category=pmc.PmcWarning):
            result = pmc.fit(known.target, seed=seed, precision=precision)
        counts[4] += result.n_evaluations
        right = known.is_right(result.sample)
        counts[
            [(True, True), (True, False), (False, False), (False, True)].index((right, result.trusted))
        ] += 1
    return counts


def _line(label, counts):
    words = "right and trusted {}, right and warned {}, wrong and warned {}, wrong and trusted {}"
    return f"{label}: {words.format(*counts)}; {counts[4] / counts[:4].sum():,.0f} evaluations on average"


def _report(families, precision=None, seeds=20):
    totals = []
    with ProcessPoolExecutor(int(os.environ.get("PMC_THREADS", 0)) or None) as pool:
        for family, targets in families.items():
            rows = list(pool.map(partial(_counts, precision=precision, seeds=seeds), targets))
            yield _line(family, sum(rows))
            yield from (
                f"  {_line(name, row)}" for name, row in zip(targets, rows, strict=True) if row[1:4].any()
            )
            totals += rows
    yield _line("All", sum(totals))


def fit_held_out():
    """The half of the battery that nothing was tuned on: 20 seeds each, on the default budget."""
    return _report(battery.HELD_OUT)


def fit_tuning():
    """The half of the battery on which fit was tuned, with other seeds."""
    return _report(battery.TUNING)


def fit_limits():
    """Targets past the battery's sizes, on five seeds."""
    return _report({"Large": LARGE}, seeds=5)


def fit_early():
    """The whole battery, stopping at precision=0.02, on three seeds."""
    halves = (battery.TUNING, battery.HELD_OUT)
    return _report(
        {name: [*halves[0].get(name, ()), *halves[1].get(name, ())] for name in halves[0] | halves[1]},
        0.02,
        3,
    )


_MULTIMODAL = ("Crossed modes", "Label switching", "Periods", "Sums of exponentials")
_FOR_MODES = (
    Strategy.PATTERN_STARTS
    | Strategy.SCATTERED_STARTS
    | Strategy.GRADIENT_ASCENT
    | Strategy.AXIS_SCAN
    | Strategy.CROSSOVER
    | Strategy.PERMUTATION
    | Strategy.AUDIT
)


def _without(name, strategy):
    """Return a letter a run: t right and trusted, w right and warned, x wrong and warned, X neither."""
    os.environ["PMC_THREADS"] = "1"
    known, fitter = _MAKERS[name](), Fitter(50_000, strategies=tuning.ALL & ~strategy)
    letters = ""
    for seed in range(3):
        try:
            run = fitter.run(known.target, np.random.default_rng(seed))
            letters += ["xX", "wt"][known.is_right(run.sample)][run.trusted]
        except pmc.PmcError:
            letters += "x"
    return letters


def fit_ablation():
    """The tuning half with each strategy off in turn, on three seeds and half of the default budget.

    A strategy that looks for further modes is run on the families with several, and any other on the rest.
    """
    several = battery.makers({family: battery.TUNING[family] for family in _MULTIMODAL})
    single = [name for name in battery.makers(battery.TUNING) if name not in several]
    groups = ((several, _FOR_MODES), (single, ~_FOR_MODES & ~Strategy.SECOND_SEARCH))
    with ProcessPoolExecutor(int(os.environ.get("PMC_THREADS", 0)) or None) as pool:
        for names, strategies in groups:
            for strategy in [Strategy(0), *strategies]:
                letters = dict(zip(names, pool.map(partial(_without, strategy=strategy), names), strict=True))
                counts = [*map("".join(letters.values()).count, "twxX")]
                faults = {name: each for name, each in letters.items() if each != "ttt"}
                yield f"without {strategy.name}: {counts}; {faults}"


BENCHMARKS = (fit_ablation, fit_held_out, fit_tuning, fit_limits, fit_early)
