"""One step of the filter, with the proposal scored after each iteration of adaptation."""

from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, spread_indices
from pmc_core.filtering.adaptation import Proposal, adapt
from pmc_core.filtering.model import Draws
from pmc_core.fitting.trust import uneven
from pmc_core.lessons.beyond.expert_setup import ExpertSettings
from pmc_core.lessons.beyond.judge import Judge
from pmc_core.lessons.kit import doubts
from pmc_core.lessons.kit.order import order
from pmc_core.lessons.kit.outcome import Outcome, Progress, limit_work, tracked
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Preset, Real
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.summary import Summary

PILOT = 1000
MOST_SCORED = 31


@dataclass(frozen=True)
class StepSettings(ExpertSettings):
    model: str = Choice(
        "Model",
        "The paper's three examples.",
        {"range": "Range only", "linear": "Linear mixture", "tobit": "Tobit"},
        leading=True,
    ).default("range")
    iterations: int = Integer(
        "Iterations", f"The first uses {PILOT:,} draws from the prior kernel.", 1, 5000, 5
    ).default(30)
    batch: int = Integer("Draws per iteration", "After the first.", 20, 5000, 100, folded=True).default(200)
    x1: float = Real("Ancestor's x1", "Or drag it among the ancestors.", -12, 12).default(1.2)
    x2: float = Real("Ancestor's x2", "Or drag it among the ancestors.", -12, 12).default(0.8)
    seed: int = SEED.default(1)


SETTINGS = StepSettings
PRESETS = {
    "range": Preset("Range only"),
    "linear": Preset("Linear mixture", {"model": "linear", "n_experts": 2, "x1": 0, "x2": 1}),
    "tobit": Preset("Tobit", {"model": "tobit", "n_experts": 2, "x1": 1, "x2": 1}),
    "multipliers": Preset(
        "Tobit, with the multipliers",
        {"model": "tobit", "n_experts": 2, "x1": 1, "x2": 1, "multipliers": True},
    ),
    "constant-gates": Preset("Range only, constant gates", {"gates": "constant"}),
}


@dataclass(frozen=True, eq=False)
class Adapted(Outcome):
    """`proposals`, `history` and `klds` follow `iterations`. The other summaries are for comparison."""

    settings: StepSettings
    judge: Judge
    ancestor: FloatArray
    iterations: IntArray
    proposals: list[Proposal]
    history: list[Summary]
    klds: FloatArray
    prior: Summary
    optimal: Summary
    prior_kld: float


def weighted(draws: Draws) -> WeightedSample:
    return WeightedSample(draws.states, draws.log_weights)


def run(settings: StepSettings, progress: Progress) -> Adapted:
    limit_work(
        settings.iterations * (settings.batch + (2500 if settings.multipliers else 500)),
        "iterations × draws",
        1.5e7,
    )
    rng = np.random.default_rng(settings.seed)
    judge, scored = Judge(settings.model, rng), spread_indices(settings.iterations, MOST_SCORED)
    lessons = adapt(
        judge.step, settings.experts(), Proposal(judge.step).draw(PILOT, rng), settings.batch, rng
    )
    proposals = [
        proposal
        for k, (_, proposal) in enumerate(tracked(lessons, settings.iterations, progress))
        if k in scored
    ]
    samples = [weighted(proposal.draw(2500, rng)) for proposal in proposals]
    klds, prior_kld = np.array([*map(judge.kld, proposals)]), judge.kld(Proposal(judge.step))
    prior, optimal = (
        Summary.of(weighted(judge.prior)),
        Summary.of(WeightedSample(judge.step.ancestors, judge.log_predictive)),
    )
    last, gains = samples[-1], judge.gains(proposals[-1])
    change = order(gains, 0 * gains, paired=True)
    text = (
        f"The KLD went from {prior_kld:.2f} with the prior kernel to {klds[-1]:.2f}, and ESS ÷ N from "
        f"{prior.ess / prior.size:.2f} to {last.ess / len(last):.2f}. "
        f"{change.words('The prior kernel is better', 'The adapted proposal is better', 'KLD')} "
        f"No kernel alone can go below {judge.floor:.2f}."
    )
    if settings.multipliers and klds[-1] < judge.floor - change.margin:
        text += " The adapted multipliers are what beat that."
    found = uneven(last, doubts.LEAST_ESS)
    found += doubts.off_the_truth("Its log", last.log_evidence, last.log_evidence_error, optimal.log_evidence)
    trust = Trust("the adapted proposal's estimate of the observation's likelihood", found)
    ancestor, history = np.array([settings.x1, settings.x2]), [*map(Summary.of, samples)]
    return Adapted(
        Verdict(change.first_is_higher, text, trust),
        settings,
        judge,
        ancestor,
        scored + 1,
        proposals,
        history,
        klds,
        prior,
        optimal,
        prior_kld,
        sample=last,
    )
