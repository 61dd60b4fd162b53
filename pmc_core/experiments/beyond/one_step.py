"""One step of the filter, with the proposal scored after each iteration of adaptation."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, softmax, spread_indices
from pmc_core.experiments.outcome import Outcome, Progress, Verdict, limit_work, tracked
from pmc_core.experiments.problems.state_spaces import LinearMixture, RangeOnly, Tobit
from pmc_core.experiments.settings import SEED, Choice, Flag, Integer, Preset, Real, Settings
from pmc_core.filtering.adaptation import Proposal, adapt
from pmc_core.filtering.experts import Experts
from pmc_core.filtering.model import Draws, FilterStep
from pmc_core.weights.resampling import draw_indices
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.summary import Summary

ANCESTORS, PILOT, MOST_SCORED = 20_000, 1000, 31
_MODELS: dict[str, tuple[Any, list[float]]] = {
    "range": (RangeOnly(), [1.0]),
    "linear": (LinearMixture(), [1.0, 0.0]),
    "tobit": (Tobit(), [0.0]),
}
TAILS = Choice(
    "Experts' tails",
    "Student tails are safer, and Gaussian ones can fit more closely.",
    {"gaussian": "Gaussian", "student": "Student, 4 df"},
)
MULTIPLIERS = Flag(
    "Adapt the multipliers", "Also learn which ancestors to favour. The paper leaves this open."
)
DEFENSIVE = Real(
    "Defensive share", "The share of draws still taken from the prior kernel.", 0, 0.9, 0.05, folded=True
)


@dataclass(frozen=True)
class ExpertSettings(Settings):
    n_experts: int = Integer(
        "Experts", "Each is a linear regression of the new state on its ancestor.", 1, 10
    ).default(8)
    tails: str = TAILS.default("gaussian")
    multipliers: bool = MULTIPLIERS.default(False)
    gates: str = Choice(
        "Gates",
        "Whether an expert's share depends on the ancestor.",
        {"logistic": "Logistic", "constant": "Constant"},
        folded=True,
    ).default("logistic")
    pooled: bool = Flag("Pooled covariance", "All experts share one.", folded=True).default(False)
    step_size: float = Real(
        "Step size",
        "How much of the running averages a batch replaces, before the decay.",
        0.05,
        1,
        0.05,
        folded=True,
    ).default(1.0)
    step_decay: float = Real(
        "Step decay",
        "The step falls with this power of the iteration. At 0 it is constant.",
        0,
        1,
        0.05,
        folded=True,
    ).default(0.6)
    defensive: float = DEFENSIVE.default(0.0)

    def experts(self) -> Experts:
        shared = {field.name: getattr(self, field.name) for field in fields(Experts) if field.name != "df"}
        return Experts(df=4.0 if self.tails == "student" else None, **shared)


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
    x1: float = Real("Ancestor's x1", "Or click among the ancestors.", -12, 12).default(1.2)
    x2: float = Real("Ancestor's x2", "Or click among the ancestors.", -12, 12).default(0.8)
    seed: int = SEED.default(1)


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


def picked(settings: StepSettings, x: float, y: float) -> dict[str, float]:
    return {"x1": float(np.clip(round(x, 1), -12, 12)), "x2": float(np.clip(round(y, 1), -12, 12))}


class Judge:
    """A proposal's KLD, split as in the paper's 3.8, on pairs resampled from a large prior sample."""

    def __init__(self, model_name: str, rng: np.random.Generator, pairs: int = 3000) -> None:
        model, observation = _MODELS[model_name]
        self.step = step = FilterStep(
            model,
            model.initial,
            model.initial.sample(ANCESTORS, rng),
            np.full(ANCESTORS, 1 / ANCESTORS),
            np.array(observation),
        )
        self.log_predictive = model.log_predictive(step.ancestors, step.observation)
        self.prior = Proposal(step).draw(20 * pairs, rng)
        kept = draw_indices(softmax(self.prior.log_weights), pairs, "systematic", rng)
        self._pairs = self.prior.previous[kept], self.prior.states[kept]
        self._log_prior = step.log_prior(*self._pairs)
        self._log_optimal = (
            self._log_prior
            + self.prior.log_weights[kept]
            - model.log_predictive(self._pairs[0], step.observation)
        )
        self.floor = self.multiplier_term(Proposal(step))

    def gap(self, proposal: Proposal) -> float:
        """What the kernel is to blame for."""
        return float(np.mean(self._log_optimal - proposal.logpdf(*self._pairs, self._log_prior)))

    def multiplier_term(self, proposal: Proposal) -> float:
        """What the choice of ancestors is to blame for."""
        wanted, log_a = softmax(self.log_predictive), proposal.log_multipliers
        return float(wanted @ (np.log(ANCESTORS * wanted + 1e-300) - (0 if log_a is None else log_a)))

    def kld(self, proposal: Proposal) -> float:
        return self.gap(proposal) + self.multiplier_term(proposal)


@dataclass(frozen=True, eq=False)
class Adapted(Outcome):
    """`proposals`, `history` and `klds` follow `iterations`. The other summaries are for comparison."""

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
        settings.iterations * (settings.batch + 500 + 2000 * settings.multipliers),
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
    text = (
        f"The KLD went from {prior_kld:.2f} with the prior kernel to {klds[-1]:.2f}, and ESS ÷ N from "
        f"{prior.ess / prior.size:.2f} to "
        f"{samples[-1].ess / len(samples[-1]):.2f}. No kernel alone can go below {judge.floor:.2f}"
        + (
            "; the adapted multipliers are what beat that."
            if settings.multipliers and klds[-1] < judge.floor
            else "."
        )
    )
    ancestor, history = np.array([settings.x1, settings.x2]), [*map(Summary.of, samples)]
    return Adapted(
        Verdict(bool(klds[-1] < prior_kld), text),
        judge,
        ancestor,
        scored + 1,
        proposals,
        history,
        klds,
        prior,
        optimal,
        prior_kld,
        sample=samples[-1],
    )
