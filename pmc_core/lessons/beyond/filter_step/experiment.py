"""One step of the filter, with the proposal scored after each iteration of adaptation."""

from dataclasses import replace
from itertools import islice

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, spread_indices
from pmc_core.filtering.adaptation import Proposal, adapt
from pmc_core.filtering.model import Draws
from pmc_core.lessons.beyond.expert_setup import ExpertSettings
from pmc_core.lessons.beyond.kld import KldEstimator
from pmc_core.lessons.kit import checks
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, tracked
from pmc_core.lessons.kit.settings import SEED, Choice, Flag, Integer, Preset, Real
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.summary import Summary

PILOT = 1000
MAX_SCORED = 31
# The paper's figure 2b has constant steps over four orders of magnitude.
STEP_SIZES, STEP_RERUNS, STEP_ITERATIONS = (0.001, 0.01, 0.1, 0.5, 1.0), 5, 20
CLOUD = 200


class StepSettings(ExpertSettings):
    model: str = Choice(
        "Model",
        "The paper's three examples.",
        {"range": "Range only", "linear": "Linear mixture", "tobit": "Tobit"},
    ).default("range")
    iterations: int = Integer(
        "Iterations", f"The first uses {PILOT:,} draws from the prior kernel.", 1, 5000, 5
    ).default(30)
    batch: int = Integer("Draws per iteration", "After the first.", 20, 5000, 100).default(200)
    x1: float = Real("Ancestor's x1", "Or drag it among the ancestors.", -12, 12).default(1.2)
    x2: float = Real("Ancestor's x2", "Or drag it among the ancestors.", -12, 12).default(0.8)
    step_sizes: bool = Flag(
        "Compare step sizes", f"Also run {STEP_RERUNS} times with each of several constant steps."
    ).default(False)
    seed: int = SEED.default(1)

    def inactive(self) -> set[str]:
        return super().inactive() | ({"batch", "step_size", "step_decay"} if self.iterations == 1 else set())


PRESETS = {
    "range": Preset("Range only"),
    "linear": Preset("Linear mixture", {"model": "linear", "n_experts": 2, "x1": 0, "x2": 1}),
    "tobit": Preset("Tobit", {"model": "tobit", "n_experts": 2, "x1": 1, "x2": 1}),
    "multipliers": Preset(
        "Tobit, with the multipliers",
        {"model": "tobit", "n_experts": 2, "x1": 1, "x2": 1, "multipliers": True},
    ),
    "constant-gates": Preset("Range only, constant gates", {"gates": "constant"}),
    "papers-start": Preset("The paper's own start", {"start": "wide", "step_size": 0.5, "step_decay": 0}),
    "figure-2b": Preset(
        "Figure 2b: step sizes", {"model": "linear", "n_experts": 2, "x1": 0, "x2": 1, "step_sizes": True}
    ),
}


class FilterStepOutcome(Outcome):
    """The proposals of one filter step, as they adapt.

    `proposals`, `history` and `klds` follow `iterations`. The other summaries are for comparison. `clouds`
    are draws before and after adapting. `by_step_size` has KLDs by size, rerun and iteration.
    """

    settings: StepSettings
    estimator: KldEstimator
    ancestor: FloatArray
    iterations: IntArray
    proposals: list[Proposal]
    history: list[Summary]
    klds: FloatArray
    prior: Summary
    optimal: Summary
    prior_kld: float
    clouds: tuple[Draws, Draws]
    by_step_size: FloatArray | None


def weighted(draws: Draws) -> WeightedSample:
    return WeightedSample(draws.states, draws.log_weights)


def _by_step_size(settings: StepSettings, estimator: KldEstimator, progress: Progress) -> FloatArray:
    """Return the KLDs with each constant step size.

    Each run starts from a fit to the prior kernel, with equal weights, so the steps do all the learning.
    """
    klds = np.empty((len(STEP_SIZES), STEP_RERUNS, STEP_ITERATIONS))
    for k, rerun in tracked(np.ndindex(klds.shape[:2]), len(STEP_SIZES) * STEP_RERUNS, progress):
        rng = np.random.default_rng([settings.seed, rerun])
        options = replace(settings.experts(), step_size=STEP_SIZES[k], step_decay=0)
        pilot = Proposal(estimator.step).draw(PILOT, rng)
        pilot = replace(pilot, log_weights=np.full(PILOT, weighted(pilot).log_evidence))
        batches = adapt(estimator.step, options, pilot, settings.batch, rng)
        klds[k, rerun] = [estimator.kld(proposal) for _, proposal in islice(batches, STEP_ITERATIONS)]
    return klds


def run(settings: StepSettings, progress: Progress) -> FilterStepOutcome:
    limit_work(
        settings.iterations * (settings.batch + (2500 if settings.multipliers else 500)),
        "iterations × draws",
        1.5e7,
    )
    rng = np.random.default_rng(settings.seed)
    estimator, scored = KldEstimator(settings.model, rng), spread_indices(settings.iterations, MAX_SCORED)
    bootstrap = Proposal(estimator.step)
    batches = adapt(estimator.step, settings.experts(), bootstrap.draw(PILOT, rng), settings.batch, rng)
    iterations = enumerate(tracked(batches, settings.iterations, progress))
    proposals = [proposal for k, (_, proposal) in iterations if k in scored]
    samples = [weighted(proposal.draw(2500, rng)) for proposal in proposals]
    klds, prior_kld = np.array([*map(estimator.kld, proposals)]), estimator.kld(bootstrap)
    prior = Summary.of(weighted(estimator.prior))
    optimal = Summary.of(WeightedSample(estimator.step.ancestors, estimator.log_predictive))
    last, gains = samples[-1], estimator.gains(proposals[-1])
    change = compare_means(gains, 0 * gains, paired=True)
    text = (
        f"The KLD went from {prior_kld:.2f} with the prior kernel to {klds[-1]:.2f}, and ESS ÷ N from "
        f"{prior.ess / prior.size:.2f} to {last.ess / len(last):.2f}. "
        f"{change.sentence('The prior kernel is better', 'The adapted proposal is better', 'KLD')} "
        f"No kernel alone can go below {estimator.optimal_kld:.2f}."
    )
    if settings.multipliers and klds[-1] < estimator.optimal_kld - change.margin:
        text += " The adapted multipliers are what beat that."
    found = checks.check_degeneracy(last)
    found += checks.check_estimate(
        "Its log", last.log_evidence, last.log_evidence_error, optimal.log_evidence
    )
    trust = Trust("the adapted proposal's estimate of the observation's likelihood", found)
    ancestor, history = np.array([settings.x1, settings.x2]), [*map(Summary.of, samples)]
    return FilterStepOutcome(
        Verdict(change.first_is_higher, text, trust),
        settings,
        estimator,
        ancestor,
        scored + 1,
        proposals,
        history,
        klds,
        prior,
        optimal,
        prior_kld,
        (bootstrap.draw(PILOT, rng), proposals[-1].draw(CLOUD, rng)),
        _by_step_size(settings, estimator, progress) if settings.step_sizes else None,
        sample=last,
    )


EXPERIMENT = Experiment(
    StepSettings, run, PRESETS, controls=("model", "n_experts"), precomputed={"n_experts": (1, 2, 4, 8)}
)
