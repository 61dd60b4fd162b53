"""Bootstrap against adaptive over a whole record, beside the exact filter."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.densities.counted import Counter
from pmc_core.diagnostics.run import RunWarning
from pmc_core.filtering.experts import Experts
from pmc_core.filtering.filter import FilterRun, FilterState, ParticleFilter
from pmc_core.lessons.beyond.expert_setup import DEFENSIVE, MULTIPLIERS, TAILS, ExpertSettings
from pmc_core.lessons.kit import checks
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, part, tracked
from pmc_core.lessons.kit.own_data import COLUMN, DATA, chosen_column
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Preset
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.problems import records
from pmc_core.problems.state_spaces import RangeOnly, Tobit
from pmc_core.samplers.protocol import run_algorithm
from pmc_core.text import counted
from pmc_core.weights.diagnostics import perplexity

LABELS = {"bootstrap": "Bootstrap", "experts": "Adaptive", "optimal": "Fully optimal"}
MAX_STEPS = 1000
# The largest error allowed in the log-likelihood, and in a mean as a fraction of its sd.
_LARGEST_ERROR = 0.5
_RECORDS = {
    "range": "Range only, simulated",
    "tobit": "Tobit, simulated",
    "nile": "The Nile's flow (Cobb 1978)",
    "own": "Your own data",
}


class RecordSettings(ExpertSettings):
    record: str = Choice(
        "Record", "Real data get a local level model: a random walk seen in noise.", _RECORDS
    ).default("range")
    data: str = DATA.default("")
    column: str = COLUMN.default("")
    tails: str = TAILS.default("student")
    multipliers: bool = MULTIPLIERS.default(Experts.multipliers)
    defensive: float = DEFENSIVE.default(Experts.defensive)
    steps: int = Integer(
        "Steps", "The length of a simulated record. The paper's is 50.", 2, MAX_STEPS, 5
    ).default(25)
    n: int = Integer(
        "Draws per step", "The same for every filter, adaptation included.", 100, 100_000, 1000
    ).default(4000)
    seed: int = SEED.default(1)

    def matters(self, name: str) -> bool:
        if name in {"data", "column"}:
            return self.record == "own"
        return name != "steps" or self.record in {"range", "tobit"}

    def dependents(self, name: str) -> tuple[str, ...]:
        return ("column",) if name == "data" else ()

    def awaits_data(self) -> bool:
        return self.record == "own" and not self.data

    def built_in_data(self) -> str:
        if self.record == "nile":
            return "the example of the Nile's flow (Cobb 1978)"
        return f"a simulated record of {self.steps:,} steps"

    def build(self, rng: np.random.Generator) -> records.Record:
        if self.record == "nile":
            return records.level_record(records.NILE_MODEL, records.nile_flows(), "flow")
        if self.record == "own":
            name, values = chosen_column(self.data, self.column, MAX_STEPS, gaps=True)
            return records.level_record(records.fitted_level(values), values, name)
        model, label = (RangeOnly(), "distance from 0") if self.record == "range" else (Tobit(), "x1 + x2")
        return records.simulated_record(model, label, self.steps, rng)


PRESETS = {
    "ample": Preset("Range only, short and ample", {"steps": 15, "n": 10_000}),
    "range-record": Preset("Range only"),
    "figure-7": Preset("Range only, at the paper's length", {"steps": 50, "n": 10_000}),
    "undefended": Preset(
        "Gaussian experts with no defence", {"tails": "gaussian", "defensive": 0, "multipliers": False}
    ),
    "tobit-record": Preset("Tobit", {"record": "tobit", "n_experts": 2}),
    "nile": Preset("The Nile", {"record": "nile", "n_experts": 1, "n": 2000}),
}


@dataclass(frozen=True, eq=False)
class Filtered:
    """One entry per step. `ess` is a share of the draws, and `entropy` is negated, so 0 is best."""

    means: FloatArray
    ess: FloatArray
    entropy: FloatArray
    log_increments: FloatArray


class FilterRecordOutcome(Outcome):
    record: records.Record
    filters: dict[str, Filtered]


def _filtered(
    algorithm: ParticleFilter, record: records.Record, rng: np.random.Generator, progress: Progress
) -> tuple[FilterRun, Filtered]:
    means, entropies = [], []

    def watch(states: Iterator[FilterState]) -> Iterator[FilterState]:
        for state in tracked(states, len(record.observations), progress):
            means.append(state.particles.weights @ record.statistic(state.particles.states))
            entropies.append(-np.log(perplexity(state.particles.weights)))
            yield state

    run = run_algorithm(algorithm, Counter(), rng, watch)
    return run, Filtered(np.array(means), run.ess / algorithm.n, np.array(entropies), run.log_increments)


def run(settings: RecordSettings, progress: Progress) -> FilterRecordOutcome:
    rng, n, filters = np.random.default_rng(settings.seed), settings.n, {}
    record = settings.build(rng)
    steps = len(record.observations)
    limit_work((n + 5000) * steps, "draws × steps", 1.5e7)
    names = [name for name in LABELS if name != "optimal" or hasattr(record.model, "optimal_draws")]
    runs = {}
    for k, name in enumerate(names):
        proposal = settings.experts() if name == "experts" else name
        algorithm = ParticleFilter(record.model, record.observations[:, None], n, proposal)
        runs[name], filters[name] = _filtered(algorithm, record, rng, part(progress, k, len(names)))
    seen = ~np.isnan(record.observations)
    pair, exact = (filters["bootstrap"], filters["experts"]), record.log_increments.sum()
    ess = [np.exp(np.log(one.ess[seen]).mean()) for one in pair]
    errors = [np.sqrt(np.mean(((one.means - record.means) / record.stds) ** 2)) for one in pair]
    text = (
        f"Bootstrap against adaptive: the ESS's geometric mean is {ess[0]:.0%} against {ess[1]:.0%} of the "
        f"draws, the mean is off by {errors[0]:.3f} against {errors[1]:.3f} "
        f"posterior sds, and the log-likelihood is {pair[0].log_increments.sum():.2f} against "
        f"{pair[1].log_increments.sum():.2f} (exact: {exact:.2f}). "
    )
    evenness = compare_means(*(np.log(one.ess[seen]) for one in pair), paired=True)
    text += evenness.sentence("Adaptive has the higher ESS", "Bootstrap has the higher ESS", "log ESS")
    text += " One run cannot rank their accuracy."
    if settings.record == "own":
        text += (
            f" By maximum likelihood, the level's steps have sd {np.sqrt(record.model.state_cov[0, 0]):.3g} "
            f"and the noise {np.sqrt(record.model.observation_cov[0, 0]):.3g}."
        )
    if missing := int((~seen).sum()):
        text += f" At the {counted(missing, 'missing observation')} the filters only predict."
    found = [*runs["experts"].warnings, *_misses(pair[1], record, runs["experts"].log_likelihood_error)]
    verdict = Verdict(evenness.first_is_lower, text, Trust("the adaptive filter", found))
    return FilterRecordOutcome(verdict, record, filters, sample=runs["experts"].sample)


def _misses(ours: Filtered, exact: records.Record, error: float) -> list[RunWarning]:
    found = checks.check_estimate(
        "Its log-likelihood", ours.log_increments.sum(), error, exact.log_increments.sum()
    )
    if error > _LARGEST_ERROR:
        text = f"Its log-likelihood is only known to ± {error:.2g}."
        found.append(RunWarning(text, "imprecise-evidence", error, _LARGEST_ERROR))
    misses = np.abs(ours.means - exact.means) / exact.stds
    text = f"At step {misses.argmax()} its mean is {misses.max():.2g} posterior sds from the truth."
    return found + checks.check_distance(misses.max(), _LARGEST_ERROR, text)


EXPERIMENT = Experiment(RecordSettings, run, PRESETS, controls=("record", "data", "column", "n"))
