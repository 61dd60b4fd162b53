"""Any of the samplers on one target, at equal numbers of evaluations."""

from itertools import product

import numpy as np

from pmc_core.arrays import FloatArray, IntArray
from pmc_core.checks import as_choice
from pmc_core.errors import PmcError
from pmc_core.formula import latex
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, part
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Preset, Text
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.typed_models.settings import TargetOrTyped
from pmc_core.problems import benchmarks, named_problem
from pmc_core.problems.problem import Problem
from pmc_core.racing.registry import SAMPLERS
from pmc_core.racing.scoring import SCORES, Result, scored_run

TARGETS = {
    "two-modes": "Two modes",
    "distant-modes": "Unequal, distant modes",
    "banana": "Banana",
    "donut": "Ring",
    "funnel": "Funnel",
    "heavy-tails": "Heavy tails",
    "skewed": "Skewed, in any dimension",
    "typed": "Your own formula",
}
# Every sampler runs afresh on each of these shares of the budget, since some cannot be stopped half way.
BUDGET_SHARES = (0.25, 0.5, 1)
# Errors are raised to at least this, so that one that is tiny by chance cannot dominate a mean of logs.
_MIN_ERROR = 1e-3


def parse_samplers(text: str) -> list[str]:
    names = [as_choice(name, "sampler", SAMPLERS) for name in text.replace(",", " ").split()]
    if not names:
        raise PmcError("Choose at least one sampler.")
    return [name for name in SAMPLERS if name in names]


class ArenaSettings(TargetOrTyped):
    target: str = Choice("Target", "All but your own have exact answers.", TARGETS).default("distant-modes")
    samplers: str = Text("Samplers", "Each follows one rule, under “The maths”.", parse_samplers).default(
        "rao-blackwell, dm-pmc, amis, smc"
    )
    dimension: int = Integer("Dimension", "Of the skewed target.", 1, 40).default(10)
    budget: int = Integer("Evaluations", "Of the target, for each run.", 4000, 200_000, 4000).default(16_000)
    replicates: int = Integer("Replicates", "Of each sampler. They give the error bars.", 3, 100).default(8)
    score: str = Choice("Rank by the error of", "Where it does not apply, the mean's.", SCORES).default(
        "mean"
    )
    seed: int = SEED.default(1)

    def matters(self, name: str) -> bool:
        return self.target == "skewed" if name == "dimension" else super().matters(name)

    def problem(self) -> Problem:
        if self.target == "typed":
            return self.typed_problem()
        if self.target == "skewed":
            return benchmarks.skewed(self.dimension)
        return benchmarks.distant_modes() if self.target == "distant-modes" else named_problem(self.target)


PRESETS = {
    "far-modes": Preset("Unequal, distant modes"),
    "one-hill": Preset("One hill in 5 dimensions", {"target": "skewed", "dimension": 5}),
    "on-a-ring": Preset(
        "A ring, by log Z",
        {
            "target": "donut",
            "samplers": "plain, rao-blackwell, dm-pmc, smc",
            "score": "evidence",
            "replicates": 24,
        },
    ),
    "thirty-dimensions": Preset(
        "One hill in 30 dimensions",
        {
            "target": "skewed",
            "dimension": 30,
            "samplers": "dm-pmc, mixture-pmc, smc, adaptive-metropolis",
            "replicates": 5,
        },
    ),
    "everyone": Preset("Everyone, on the banana", {"target": "banana", "samplers": ", ".join(SAMPLERS)}),
}


class Race(Outcome):
    """`results` is by sampler, budget and replicate. `score` is the one that ranks them."""

    problem: Problem
    budgets: IntArray
    results: dict[str, list[list[Result]]]
    score: str


def log_errors(runs: list[Result], score: str) -> FloatArray:
    return np.log(np.maximum([run.errors[list(SCORES).index(score)] for run in runs], _MIN_ERROR))


def _listed(names: list[str]) -> str:
    *others, last = (SAMPLERS[name].label for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def _verdict(finals: dict[str, list[Result]], score: str, is_exact: bool) -> Verdict:
    logs = {name: log_errors(runs, score) for name, runs in finals.items()}
    best, *rivals = sorted(
        (name for name in logs if np.isfinite(logs[name]).all()), key=lambda name: logs[name].mean()
    )
    beaten = [name for name in rivals if compare_means(logs[best], logs[name]).first_is_lower]
    clauses = [f"is ahead of {_listed(beaten)}"] if beaten else []
    if tied := [name for name in rivals if name not in beaten]:
        clauses.append(f"is too close to call against {_listed(tied)}")
    text = f"On {SCORES[score]}, {SAMPLERS[best].label} {', and '.join(clauses) or 'has no rival'}."
    failures = [run.warned for runs in finals.values() for run in runs if run.failed]
    text += f" Runs that failed: {len(failures)} of {sum(map(len, finals.values()))}"
    sound = [run.warned for runs in finals.values() for run in runs if not run.failed]
    text += f", of which {sum(failures)} warned" if failures else ""
    text += f". Of the others, {sum(sound)} warned needlessly." if sound else ", so this only ranks failures."
    if not is_exact:
        text += " The judge is a long reference run of fit, which may share fit's blind spots."
    return Verdict(bool(beaten), text, claim=False)


def _is_left(points: FloatArray) -> FloatArray:
    return (points[:, 0] < 0).astype(float)


def run(settings: ArenaSettings, progress: Progress) -> Race:
    names, problem, replicates = parse_samplers(settings.samplers), settings.problem(), settings.replicates
    budgets = (settings.budget * np.array(BUDGET_SHARES)).astype(int)
    each = 1 + problem.dim / 6 + problem.cost / 30
    work = sum(
        budgets.sum() * (each + SAMPLERS[name].extra_cost) + 3 * SAMPLERS[name].overhead for name in names
    )
    limit_work(replicates * work, "the cost of all the replicates", 1.2e8)
    modes = _is_left if settings.target.endswith("modes") else None
    results: dict[str, list[list[Result]]] = {name: [[] for _ in budgets] for name in names}
    jobs = list(product(range(replicates), names, range(len(budgets))))
    for index, (replicate, name, k) in enumerate(jobs):
        # Its own stream, so that a sampler's results do not depend on who else is racing.
        rng = np.random.default_rng([settings.seed, replicate, list(SAMPLERS).index(name), k])
        watch = part(progress, index, len(jobs))
        results[name][k].append(scored_run(name, problem, modes, int(budgets[k]), rng, watch))
    finals = {name: by_budget[-1] for name, by_budget in results.items()}
    applies = any(np.isfinite(log_errors(runs, settings.score)).all() for runs in finals.values())
    score = settings.score if applies else "mean"
    return Race(_verdict(finals, score, problem.exact), problem, budgets, results, score)


def typeset(settings: ArenaSettings) -> str:
    return latex.typeset(settings.formula) if settings.target == "typed" else ""


EXPERIMENT = Experiment(
    ArenaSettings,
    run,
    PRESETS,
    controls=("target", "formula", "bounds", "data", "example", "dimension", "samplers"),
    typeset=typeset,
)
