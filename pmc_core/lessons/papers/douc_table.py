"""Douc et al.'s example 3, with the walks scaled by the Fisher information and by its inverse."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.papers.claim import CheckContext, Claim, Finding, Measured, Status, listed, near
from pmc_core.lessons.papers.pmc_paths import exact_path
from pmc_core.lessons.pmc.setup import PmcSettings, Setup
from pmc_core.problems.contingency import FISHER_INFORMATION, MLE, log_likelihood
from pmc_core.weights.diagnostics import share_carrying

PRINTED_MLE, PRINTED_ALPHA, PRINTED_SHARES = (-0.43, 4.06, 5.9), (0.003, 0.259, 0.738), (0.2, 0.31)
_SIXTH_TO_EIGHTH = slice(5, 8)


@cache
def _setups() -> dict[str, Setup]:
    inverse = PmcSettings(target="douc-3", iterations=5).setup()
    problem = replace(inverse.problem, shapes=[FISHER_INFORMATION])
    kernels = tuple(spec.build(problem.dim, problem.shapes) for spec in inverse.specs)
    return {"inverse": inverse, "literal": replace(inverse, problem=problem, kernels=kernels)}


@dataclass(frozen=True, eq=False)
class _Reading:
    """The results under one interpretation of how the paper scales its random walks.

    `shares` has the fraction of the particles that carry 95% of the weight, and the weight of the top 1%.
    """

    means: Measured
    sds: Measured
    alpha: Measured
    shares: Measured


def _reading(setup: Setup, context: CheckContext) -> _Reading:
    def last_iteration(rng: np.random.Generator) -> FloatArray:
        *_, last = setup.states("rao-blackwell", rng, silent)
        sample = last.sample
        shares = [share_carrying(sample.weights, 0.95), sample.curve_of_proportions([0.01])[0]]
        return np.concatenate([sample.mean(), sample.std(), last.alpha[_SIXTH_TO_EIGHTH], shares])

    return _Reading(*map(Measured.of, np.split(context.reruns(16, last_iteration), [3, 6, 9], axis=1)))


def _readings(context: CheckContext) -> dict[str, _Reading]:
    n = 50_000 if context.full else 5000
    return context.once(
        "douc-3", lambda: {name: _reading(replace(setup, n=n), context) for name, setup in _setups().items()}
    )


def _both(texts: dict[str, str]) -> str:
    return "; ".join(f"{name}: {text}" for name, text in texts.items())


def _mode(context: CheckContext) -> Finding:
    from scipy.optimize import minimize

    precision = 1e-5
    found = minimize(
        lambda point: -log_likelihood(point[None])[0],
        np.array([1.0, 5, 5]),
        method="Nelder-Mead",
        options={"xatol": precision / 10},
    ).x
    return Finding(
        listed(MLE), listed(found), Status.of(near(MLE, PRINTED_MLE, 0.005)), near(found, MLE, precision)
    )


def _posterior(context: CheckContext) -> Finding:
    readings, truth = _readings(context), _setups()["inverse"].problem
    # The literal walks' weights are too degenerate for an error bar on an sd, so only the inverse is checked
    # for soundness.
    inverse = readings["inverse"]
    return Finding(
        f"means {listed(truth.mean)}",
        _both({name: reading.means.text() for name, reading in readings.items()}),
        Status.of_readings(reading.means.agrees(truth.mean) for reading in readings.values()),
        inverse.means.agrees(truth.mean) and inverse.sds.agrees(truth.std),
    )


def _alpha(context: CheckContext) -> Finding:
    readings, paths = _readings(context), {name: exact_path(setup) for name, setup in _setups().items()}
    exact = {name: path[-1, _SIXTH_TO_EIGHTH] for name, (path, _) in paths.items()}
    # A reading agrees if the printed figures could be either its exact limit or one of its runs.
    agreements = [
        near(exact[name], PRINTED_ALPHA, reading.alpha.half_width + paths[name][1] + 0.0005)
        or near(reading.alpha.mean, PRINTED_ALPHA, reading.alpha.tolerance_for_one_run + 0.0005)
        for name, reading in readings.items()
    ]
    remark = f"It fits {sum(agreements)} of the {len(agreements)} readings."
    if not readings["literal"].alpha.agrees(exact["literal"], paths["literal"][1]):
        remark += f" The literal one's limit is {listed(exact['literal'])}, which runs of this size miss."
    return Finding(
        f"inverse: {listed(exact['inverse'])}",
        _both({name: listed(reading.alpha.mean) for name, reading in readings.items()}),
        Status.of_readings(agreements),
        readings["inverse"].alpha.agrees(exact["inverse"], paths["inverse"][1]),
        remark,
    )


def _evenness(context: CheckContext) -> Finding:
    readings = _readings(context)
    fits = {
        name: near(reading.shares.mean, PRINTED_SHARES, reading.shares.tolerance_for_one_run + 0.005)
        for name, reading in readings.items()
    }
    remark = " ".join(
        f"One run of the {name} reading {'could' if fit else 'could not'} give it."
        for name, fit in fits.items()
    )
    ours = _both({name: reading.shares.text() for name, reading in readings.items()})
    return Finding("", ours, Status.of_readings(fits.values()), remark=remark)


CLAIMS = (
    Claim(
        "table-mode", "Example 3: the maximum likelihood estimate", "−0.43, 4.06, 5.9", "contingency", _mode
    ),
    Claim(
        "table-posterior",
        "Example 3, figure 3, with walks scaled by the Fisher information (literal) or its inverse",
        "the sample sits on the posterior",
        "contingency",
        _posterior,
    ),
    Claim("table-alpha", "Example 3: α of kernels 6, 7 and 8", listed(PRINTED_ALPHA), "contingency", _alpha),
    Claim(
        "table-evenness",
        "Example 3: particles with 95% of the weight, and the weight of the top 1%",
        listed(PRINTED_SHARES, 2),
        "contingency",
        _evenness,
    ),
)
