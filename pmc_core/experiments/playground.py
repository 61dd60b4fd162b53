"""One PMC run with everything open to change, checked against the truth."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.experiments.landscape import Landscape, integrand
from pmc_core.experiments.outcome import Outcome, Progress, Verdict
from pmc_core.experiments.pmc_setup import (
    CRITERION,
    INTEGRAND,
    TARGET,
    WEIGHTING,
    PmcSettings,
    Setup,
    alpha_text,
)
from pmc_core.experiments.problems.problem import Problem, binned_density
from pmc_core.experiments.settings import Preset
from pmc_core.experiments.typed import KERNELS, TypedSettings, typed_problem
from pmc_core.pmc.loop import PmcState, iterate_pmc
from pmc_core.pmc.run import PmcRun, record
from pmc_core.weights.diagnostics import PARETO_ALARM
from pmc_core.weights.sample import WeightedSample

MARGINALS_SHOWN, BINS = 3, 40
SLOW_PARTICLES = 36


@dataclass(frozen=True)
class PlaygroundSettings(PmcSettings, TypedSettings):
    target: str = replace(
        TARGET, options={**TARGET.options, "typed": "Your own formula"}, leading=True
    ).default("two-modes")
    weighting: str = WEIGHTING.default("rao-blackwell")
    criterion: str = CRITERION.default("kl")
    h: str = INTEGRAND.default("mean")

    def matters(self, name: str) -> bool:
        if name in TypedSettings.specs() and self.target != "typed":
            return False
        return self.criterion != "kl" if name == "h" else super().matters(name)

    def stock_data(self) -> str:
        if self.target != "typed":
            return f"none of yours. The target is the built-in example “{TARGET.options[self.target]}”"
        return super().stock_data()

    def problem(self) -> Problem:
        if self.target != "typed":
            return super().problem()
        return typed_problem(TypedSettings(self.formula, self.bounds, self.data, self.example))

    def suggestions(self) -> tuple[str, Sequence[float] | None]:
        return (KERNELS, None) if self.target == "typed" else super().suggestions()


PRESETS = {
    "two-modes": Preset("Two modes"),
    "banana": Preset("Banana", {"target": "banana"}),
    "toy-1": Preset("Slides: toy 1", {"target": "mixture-1d"}),
    "toy-2": Preset("Slides: toy 2", {"target": "normal", "n": 100_000, "iterations": 9}),
    "douc-1": Preset("Douc et al.: example 1", {"target": "douc-1", "n": 1000, "iterations": 25}),
    "douc-2": Preset("Douc et al.: example 2, short", {"target": "douc-2", "iterations": 40}),
    "douc-2-full": Preset(
        "Douc et al.: example 2, in full", {"target": "douc-2", "n": 50_000, "iterations": 500}
    ),
    "typed": Preset("Your own formula", {"target": "typed"}),
    "douc-3": Preset("Douc et al.: example 3", {"target": "douc-3", "n": 20_000, "iterations": 5}),
}


class Marginals:
    """Histograms of the first coordinates, one per sample added."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.edges = [np.linspace(low, high, BINS + 1) for low, high in problem.window[:MARGINALS_SHOWN]]
        self.heights: list[list[FloatArray]] = [[] for _ in self.edges]

    def add(self, sample: WeightedSample) -> None:
        for column, edges, heights in zip(sample.points.T, self.edges, self.heights, strict=False):
            heights.append(binned_density(column, sample.weights, edges))

    def watching(self, states: Iterable[PmcState]) -> Iterator[PmcState]:
        for state in states:
            self.add(state.sample)
            yield state


@dataclass(frozen=True, eq=False)
class Trial(Outcome):
    setup: Setup
    weighting: str
    landscape: Landscape
    run: PmcRun
    limit: FloatArray
    marginals: Marginals


def run(settings: PlaygroundSettings, progress: Progress) -> Trial:
    setup, weighting = settings.setup(), settings.weighting
    setup.limit(1, weighting)
    land, marginals = setup.landscape(weighting, settings.criterion, settings.h), Marginals(setup.problem)
    states = setup.states(weighting, settings.seed, progress, settings.criterion, settings.h)
    result = record(marginals.watching(states), setup.iterations)
    limit = land.limit_path(weighting, setup.alpha, setup.iterations)
    values = land.criterion(np.array([setup.alpha, result.alphas[-1], land.criterion.optimum]))
    # Quadrature can leave a divergence of zero a hair below it.
    start, end, best = np.maximum(values, 0).round(4 if settings.criterion != "variance" else 12)
    accuracy = accuracy_verdict(result.sample, setup.problem)
    text = (
        f"α ended at {alpha_text(result.alphas[-1])}, and the {land.label} went from "
        f"{start:.3g} to {end:.3g}; "
        f"the best possible is {best:.3g}.{land.caveat(result.alphas[[0, -1]])} {accuracy.text}"
    )
    return Trial(
        Verdict(accuracy.holds, text), setup, weighting, land, result, limit, marginals, sample=result.sample
    )


def accuracy_verdict(sample: WeightedSample, problem: Problem) -> Verdict:
    """Whether the estimated means agree with the truth, within their own standard errors."""
    misses = np.abs(sample.mean() - problem.mean) / np.maximum(sample.mean_error(), 1e-6 * problem.std)
    text = (
        f"The last sample has an ESS of {sample.ess:,.0f}, and its worst mean is {misses.max():,.1f} "
        f"standard errors from {'the truth' if problem.exact else 'a long reference run'}."
    )
    if sample.pareto_k > PARETO_ALARM:
        text += f" Its k̂ is {sample.pareto_k:.2f}, above {PARETO_ALARM}, so those errors may be too small."
    return Verdict(bool(misses.max() < 4 and sample.ess >= 20), text)


@dataclass(frozen=True, eq=False)
class SlowMotion(Outcome):
    setup: Setup
    weighting: str
    state: PmcState


def run_slowly(settings: PlaygroundSettings, progress: Progress) -> SlowMotion:
    """One iteration on a few particles, which start as exact draws of the target."""
    setup = settings.setup()
    states = iterate_pmc(
        setup.problem.target,
        setup.kernels,
        setup.problem,
        n_particles=SLOW_PARTICLES,
        alpha=setup.alpha,
        weighting=settings.weighting,
        criterion=settings.criterion,
        h=integrand(settings.h, setup.problem),
        resampling=settings.resampling,
        seed=settings.seed,
    )
    _, state = next(states), next(states)
    text = (
        f"{len(set(state.survivors))} of {SLOW_PARTICLES} particles survived resampling, and α went from "
        f"{alpha_text(setup.alpha)} to {alpha_text(state.alpha)}. With so few particles, "
        "much of that step is noise."
    )
    return SlowMotion(Verdict(True, text), setup, settings.weighting, state, sample=state.sample)
