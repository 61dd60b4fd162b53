"""Cornebise, Moulines and Olsson: what adaptation achieves. The step sizes and the start are ours."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.densities.counted import Counter
from pmc_core.filtering.adaptation import Proposal, adapt
from pmc_core.filtering.experts import Experts
from pmc_core.filtering.filter import ParticleFilter
from pmc_core.lessons.beyond.kld import KldEstimator
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.papers.claim import CheckContext, Claim, Finding, Measured, Status, near
from pmc_core.lessons.papers.cornebise import SHARE_STEP
from pmc_core.problems.records import simulated_record
from pmc_core.problems.state_spaces import RangeOnly
from pmc_core.samplers.protocol import iterate
from pmc_core.weights.diagnostics import effective_size, perplexity, share_carrying

# As in the paper: Gaussian experts, no multipliers and no defensive share.
_EXPERTS = Experts(n_experts=8, df=None, multipliers=False, defensive=0.0)
_PILOT, _BATCH = 1000, 200
_NOT_PRINTED = "the paper does not print its step size or its start."


def adapted(
    estimator: KldEstimator, experts: Experts, iterations: int, rng: np.random.Generator
) -> list[Proposal]:
    batches = adapt(estimator.step, experts, Proposal(estimator.step).draw(_PILOT, rng), _BATCH, rng)
    return [proposal for _, proposal in islice(batches, iterations)]


@dataclass(frozen=True, eq=False)
class _RangeRuns:
    """A row per run. `shares` carry 90% of the mass: after one iteration, after 30, and at best.

    `klds` are the prior kernel's, the one after two iterations, and the optimal kernel's.
    """

    shares: FloatArray
    klds: FloatArray


def _range_runs(context: CheckContext) -> _RangeRuns:
    def measure(rng: np.random.Generator) -> list[float]:
        estimator = KldEstimator("range", rng, pairs=1000)
        first, second, *_, last = adapted(estimator, _EXPERTS, 30, rng)
        log_weights = [
            *(proposal.draw(5000, rng).log_weights for proposal in (first, last)),
            estimator.log_predictive,
        ]
        shares = [share_carrying(softmax(logs), 0.9) for logs in log_weights]
        prior_kld = estimator.kld(Proposal(estimator.step))
        return [*shares, prior_kld, estimator.kld(second), estimator.optimal_kld]

    runs = 100 if context.full else 16
    return context.once("range", lambda: _RangeRuns(*np.split(context.reruns(runs, measure), 2, axis=1)))


def _adapted_share(column: int, printed: float, context: CheckContext) -> Finding:
    """Check a printed share. No kernel beats the optimal one, so only a figure above its share is refuted."""
    shares = _range_runs(context).shares
    ours, ceiling = Measured.of(shares[:, column]), Measured.of(shares[:, -1])
    least = printed - SHARE_STEP / 2
    if ceiling.mean + ceiling.tolerance_for_one_run < least:
        status, remark = Status.FAILS, "That is more than the optimal kernel achieves."
    elif ours.mean + ours.tolerance < least:
        status = Status.UNDECIDABLE
        remark = f"We fall short, but the optimal kernel allows this round figure, and {_NOT_PRINTED}"
    else:
        status, remark = Status.REPRODUCES if ours.mean >= least else Status.TOO_CLOSE, ""
    sound = not compare_means(shares[:, column], shares[:, -1], paired=True).first_is_higher
    return Finding(f"{ceiling.mean:.3f} with the optimal kernel", ours.text(), status, sound, remark)


def _near_zero(context: CheckContext) -> Finding:
    prior, after_two, floor = _range_runs(context).klds.T
    # The paper reads it off a chart that starts at the prior's KLD. We take a tenth of that for "near null".
    small, ours = prior.mean() / 10, Measured.of(after_two)
    if floor.mean() > small:
        status, remark = Status.FAILS, "The optimal kernel's own KLD is not near 0."
    elif near(ours.mean, 0, small):
        status, remark = Status.REPRODUCES, ""
    else:
        status, remark = Status.UNDECIDABLE, f"We fall short, but the floor allows it, and {_NOT_PRINTED}"
    exact = f"{floor.mean():.2f} with the optimal kernel, {prior.mean():.2f} with the prior"
    return Finding(
        exact, ours.text(2), status, not compare_means(after_two, floor, paired=True).first_is_lower, remark
    )


def _whole_record(context: CheckContext) -> Finding:
    records, steps, n = (10, 50, 10_000) if context.full else (10, 10, 4000)

    def measure(rng: np.random.Generator) -> FloatArray:
        record = simulated_record(RangeOnly(), "", steps, rng)
        proposals: tuple[str | Experts, ...] = (_EXPERTS, "bootstrap")
        series = record.observations[:, None]
        by_step = [
            [
                (effective_size(now.particles.weights) / n, -np.log(perplexity(now.particles.weights)))
                for now in iterate(ParticleFilter(record.model, series, n, proposal), Counter(), rng)
            ]
            for proposal in proposals
        ]
        medians: FloatArray = np.median(by_step, axis=1)
        return medians

    (ess, plain_ess), (entropy, plain_entropy) = context.reruns(records, measure).T
    ours = (
        f"ESS {ess.mean():.0%} against {plain_ess.mean():.0%}; negated entropy {entropy.mean():.2f} against "
        f"{plain_entropy.mean():.2f}, in {records} records of {steps} steps"
    )
    differences = (
        compare_means(plain_ess, ess, paired=True),
        compare_means(entropy, plain_entropy, paired=True),
    )
    return Finding("", ours, Status.of_differences(*differences))


def _tails(context: CheckContext) -> Finding:
    runs, iterations = (5, 5000) if context.full else (10, 150)

    def gaps(rng: np.random.Generator) -> list[float]:
        estimator = KldEstimator("tobit", rng)
        families = (replace(_EXPERTS, n_experts=2, df=df) for df in (None, 4.0))
        return [
            estimator.kernel_term(adapted(estimator, experts, iterations, rng)[-1]) for experts in families
        ]

    gaussian, student = context.reruns(runs, gaps).T
    above = f"{gaussian.mean():.3f} against {student.mean():.3f}"
    ours = f"KLD above the floor: {above}, after {iterations:,} iterations"
    return Finding("", ours, Status.of_differences(compare_means(gaussian, student, paired=True)))


_RANGE = "filter?preset=range"
CLAIMS = (
    Claim(
        "one-iteration",
        "Range only: particles with 90% of the mass, after one iteration",
        "0.70",
        _RANGE,
        partial(_adapted_share, 0, 0.7),
    ),
    Claim("settled", "Range only: the same, once settled", "0.80", _RANGE, partial(_adapted_share, 1, 0.8)),
    Claim("near-zero", "Range only: the KLD after two iterations", "near 0", _RANGE, _near_zero),
    Claim(
        "whole-record",
        "Figure 7: adaptive against bootstrap",
        "better ESS and entropy",
        "filter?view=filter-record&preset=undefended",
        _whole_record,
    ),
    Claim(
        "tails",
        "Figure 9: Gaussian against Student experts on tobit",
        "Gaussian gets closer",
        "filter?preset=tobit&iterations=1000",
        _tails,
    ),
)
