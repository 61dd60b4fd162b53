"""The settings that the PMC lessons share, and the one way that they run PMC."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pmc_core import problems
from pmc_core.arrays import FloatArray, Seed
from pmc_core.checks import as_simplex
from pmc_core.densities.counted import CountedTarget
from pmc_core.densities.kernels import Kernel, RandomWalk
from pmc_core.errors import PmcError
from pmc_core.lessons.kit import checks
from pmc_core.lessons.kit.experiment import Progress, limit_work, tracked
from pmc_core.lessons.kit.settings import SEED, Choice, Integer, Settings, Text
from pmc_core.lessons.kit.verdict import Trust
from pmc_core.lessons.pmc.recorders import ParticleRecorder
from pmc_core.problems.kernel_specs import KernelSpec, parse_kernels
from pmc_core.problems.objective import INTEGRANDS, TAIL_SDS, Objective, cached_objective, integrand
from pmc_core.problems.problem import Problem
from pmc_core.samplers.pmc.sampler import Pmc, PmcRun, PmcState, checked_pmc
from pmc_core.samplers.protocol import Watch, run_algorithm
from pmc_core.text import parse_numbers, quoted
from pmc_core.weights.resampling import SCHEMES

MAX_PARTICLES, MAX_ITERATIONS, MAX_PAIRS = 200_000, 1000, 2_000_000_000
# Below this ESS, the error of a kernel's share is above 0.1.
MIN_LEARNING_ESS = 25
# The two weightings that most lessons compare. The third costs N² densities.
MAIN_WEIGHTINGS = {"d-kernel": "D-kernel", "rao-blackwell": "Rao-Blackwell"}
WEIGHTING_LABELS = MAIN_WEIGHTINGS | {"double-rao-blackwell": "Double Rao-Blackwell"}


def parse_alpha(text: str) -> FloatArray | None:
    """Parse mixture weights that sum to 1 up to rounding, or return None for a blank."""
    shares = np.array(parse_numbers(text, "The starting α"))
    if not shares.size:
        return None
    rounded = abs(shares.sum() - 1) < 0.0101
    return as_simplex(shares / shares.sum() if rounded else shares, "The starting α", len(shares))


def parse_face(text: str) -> tuple[int, ...]:
    """Parse three kernel numbers into indices from 0, or return () for a blank."""
    numbers = parse_numbers(text, "The face")
    if numbers and (len(numbers) != 3 or len(set(numbers)) != 3 or any(n < 1 or n % 1 for n in numbers)):
        raise PmcError(
            f"The face must be three different kernel numbers, such as 1, 2, 4, not {quoted(text)}."
        )
    return tuple(int(number) - 1 for number in numbers)


TARGET = Choice(
    "Target", "The density π to sample. Each comes with its truth and three or more kernels.", problems.LABELS
)
LINE_TARGET = Choice(
    "Target",
    "The density π to sample. This page draws it in one dimension.",
    {name: problems.LABELS[name] for name in ("normal", "mixture-1d")},
)
KERNELS = Text(
    "Kernels",
    "The moves q_d that PMC mixes, one to a line. Blank means the target's own.",
    parse_kernels,
    lines=5,
)
ALPHA = Text("Starting α", "Each kernel's share at the start. The shares must sum to 1.", parse_alpha)
FACE = Text(
    "Face of the simplex",
    "With more than three kernels, the three to draw. Blank picks those heaviest at the optimum.",
    parse_face,
)
PARTICLES = Integer(
    "Particles N", f"Draws per iteration, at most {MAX_PARTICLES:,}.", 10, MAX_PARTICLES, 1000
)
ITERATIONS = Integer("Iterations T", f"Updates of α, at most {MAX_ITERATIONS:,}.", 1, MAX_ITERATIONS)
WEIGHTING = Choice("Weighting", "What a particle's target density is divided by.", WEIGHTING_LABELS)
RESAMPLING = Choice(
    "Resampling", "How the survivors are drawn.", {name: name.capitalize() for name in SCHEMES}
)
CRITERION = Choice(
    "Criterion",
    "What the update of α minimises. The last two aim at the mean of one function h.",
    {"kl": "KL divergence", "variance": "Variance", "h-divergence": "h-divergence"},
)
INTEGRAND = Choice(
    "Function h",
    f"Of the first coordinate: x, x², or whether x is over {TAIL_SDS} sd above its mean.",
    INTEGRANDS,
)


class PmcSettings(Settings):
    target: str = TARGET.default("two-modes")
    alpha: str = ALPHA.default("")
    n: int = PARTICLES.default(5000)
    iterations: int = ITERATIONS.default(15)
    seed: int = SEED.default(1)
    kernels: str = KERNELS.default("")
    face: str = FACE.default("")
    resampling: str = RESAMPLING.default("multinomial")

    def problem(self) -> Problem:
        return problems.named_problem(self.target)

    def suggestions(self) -> tuple[str, Sequence[float] | None]:
        """Return the target's own suggested kernels and α."""
        return self.problem().kernels, self.problem().alpha

    def kernel_specs(self) -> tuple[KernelSpec, ...]:
        return parse_kernels(self.kernels) or parse_kernels(self.suggestions()[0])

    def inactive(self) -> set[str]:
        return {"face"} if len(self.kernel_specs()) <= 3 else set()

    def dependents(self, name: str) -> tuple[str, ...]:
        of_kernels = tuple(each for each in ("alpha", "face", "starts") if each in self.specs())
        if name in {"target", "formula", "data", "example"}:
            return ("kernels", *of_kernels)
        return of_kernels if name == "kernels" else ()

    def when_blank(self, name: str) -> str:
        if name == "alpha":
            return ", ".join(f"{share:.3g}" for share in replace(self, alpha="").start())
        return self.suggestions()[0] if name == "kernels" else ""

    def start(self) -> FloatArray:
        """Return the starting α: the typed one, or else the target's own, or else equal shares."""
        size, typed, own = len(self.kernel_specs()), parse_alpha(self.alpha), self.suggestions()[1]
        if typed is not None:
            return as_simplex(typed, "The starting α", size)
        return np.array(own) if own and len(own) == size else np.full(size, 1 / size)

    def setup(self) -> "Setup":
        problem, specs, face = self.problem(), self.kernel_specs(), parse_face(self.face)
        if len(specs) > 3 and face and max(face) >= len(specs):
            raise PmcError(f"The face names kernel {max(face) + 1}, but there are only {len(specs)} kernels.")
        kernels = tuple(spec.build(problem.dim, problem.shapes) for spec in specs)
        return Setup(problem, specs, kernels, self.start(), face, self.n, self.iterations, self.resampling)


@dataclass(frozen=True, eq=False)
class Setup:
    """Settings turned into objects, ready to run."""

    problem: Problem
    specs: tuple[KernelSpec, ...]
    kernels: tuple[Kernel, ...]
    alpha: FloatArray
    face: tuple[int, ...]
    n: int
    iterations: int
    resampling: str

    @property
    def names(self) -> list[str]:
        return [spec.name for spec in self.specs]

    def limit(self, runs: int, weighting: str = "rao-blackwell") -> None:
        """Raise PmcError if this many runs would take the server more than about half a minute."""
        # A tiny iteration still costs about as much as one of 2,000 particles.
        draws = max(self.n, 2000) * self.iterations * runs
        limit_work(draws * (len(self.kernels) + self.problem.cost), "particles × iterations × kernels × runs")
        if weighting == "double-rao-blackwell":
            walks = sum(isinstance(kernel, RandomWalk) for kernel in self.kernels)
            pairs = self.n**2 * self.iterations * walks * runs
            limit_work(pairs, "the quadratic cost N² × iterations × walks × runs", MAX_PAIRS)

    def objective(
        self, weighting: str = "rao-blackwell", criterion: str = "kl", h: str = "mean"
    ) -> Objective:
        return cached_objective(self.problem, self.specs, criterion, h, weighting == "double-rao-blackwell")

    def sampler(self, weighting: str, criterion: str = "kl", h: str = "mean") -> Pmc:
        options = self.alpha, weighting, criterion, integrand(h, self.problem), self.resampling
        return checked_pmc(
            self.problem.dim, self.kernels, self.problem.initial, self.n, self.iterations, *options
        )

    def states(
        self, weighting: str, seed: Seed, progress: Progress, criterion: str = "kl", h: str = "mean"
    ) -> Iterator[PmcState]:
        states = self.sampler(weighting, criterion, h).states(
            self.problem.target, np.random.default_rng(seed)
        )
        return tracked(states, self.iterations + 1, progress)

    def recorder(self, weighting: str) -> ParticleRecorder:
        return ParticleRecorder(weighting, self.iterations, self.problem.log_evidence)

    def run(self, sampler: Pmc, seed: Seed, progress: Progress, watch: Watch[PmcState] = iter) -> PmcRun:
        def watched(states: Iterator[PmcState]) -> Iterable[PmcState]:
            return watch(tracked(states, self.iterations + 1, progress))

        return run_algorithm(
            sampler, CountedTarget(self.problem.target), np.random.default_rng(seed), watched
        )

    def trust(self, weighting: str, run: PmcRun) -> Trust:
        """Return whether to trust a run's last sample, by the truth and by the run's own warnings."""
        truth, sample = self.problem, run.sample
        found = checks.check_against_truth(
            sample, truth.mean, truth.std, truth.log_evidence, reference_ess=truth.reference_ess
        )
        # Both check the weights, and a fault that both find is reported once.
        codes = {warning.code for warning in found}
        found += [warning for warning in run.warnings if warning.code not in codes]
        # The last α is the one for a further iteration, so the one before it drew the sample.
        if not self.objective(weighting).has_finite_weight_variance(weighting, run.alphas[-2]):
            text = (
                "With these kernels and shares the weights' variance is infinite, or too large to compute, "
                "so no error bar holds."
            )
            found.append(checks.infinite_variance(text))
        about = f"the last sample of {WEIGHTING_LABELS[weighting]} PMC"
        return Trust(about, found, checks.grounds(sample, truth.exact))


def too_few_to_learn(run: PmcRun) -> str:
    """Return a sentence if the last update of α rests on too few effective draws, and otherwise ""."""
    if run.sample.ess >= MIN_LEARNING_ESS:
        return ""
    return f"With an ESS of {run.sample.ess:.0f}, where α ends is mostly luck: try a larger N."


def alpha_text(alpha: FloatArray) -> str:
    return "(" + ", ".join(f"{share:.2f}" for share in alpha) + ")"
