"""Four estimators of one mean, rerun many times, on a proposal that the student moves."""

import numpy as np

from pmc_core.arrays import FloatArray, IntArray, softmax
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.mixture import Mixture
from pmc_core.densities.tails import has_finite_variance, weight_bound
from pmc_core.lessons.basics.proposals_1d import FAMILY, proposal_1d
from pmc_core.lessons.kit import checks
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, limit_work, tracked
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.significance import compare_means
from pmc_core.lessons.kit.verdict import Trust, Verdict
from pmc_core.lessons.pmc.setup import INTEGRAND, LINE_TARGET
from pmc_core.problems import named_problem
from pmc_core.problems.objective import exact_expectation, integrand
from pmc_core.problems.problem import Problem
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.summary import Summary

ESTIMATORS = {"monte-carlo": "Plain Monte Carlo", "is": "IS", "snis": "Self-normalised IS", "sir": "SIR"}
# The lesson calls the 95% intervals good while more than this share of them cover the truth.
FAIR_COVERAGE = 0.85


class ImportanceSettings(Settings):
    target: str = LINE_TARGET.default("normal")
    family: str = FAMILY.default("gaussian")
    centre: float = Real("Centre", "Move the proposal.", -6, 6).default(1.0)
    scale: float = Real("Scale", "Widen the proposal. For a Gaussian this is its sd.", 0.2, 8).default(1.5)
    defensive: float = Real(
        "Defensive share",
        "The share of draws taken from a Cauchy distribution over the target instead.",
        0,
        0.9,
        0.05,
    ).default(0.0)
    h: str = INTEGRAND.default("second-moment")
    n: int = Integer("Draws N", "In each run.", 100, 50_000, 500).default(2000)
    runs: int = Integer("Reruns", "The bands hold 90% of them.", 20, 1000, 20).default(100)
    seed: int = SEED.default(1)

    def proposal(self, problem: Problem) -> Distribution:
        distribution = proposal_1d(self.family, self.centre, self.scale)
        if not self.defensive:
            return distribution
        return Mixture(
            [1 - self.defensive, self.defensive],
            [distribution, proposal_1d("cauchy", problem.mean[0], problem.std[0])],
        )


PRESETS = {
    "wide": Preset("A wide proposal"),
    "light-tails": Preset("Light tails: infinite variance", {"centre": 0, "scale": 0.6}),
    "defensive": Preset("A defensive mixture cures it", {"centre": 0, "scale": 0.6, "defensive": 0.2}),
    "rare-event": Preset(
        "A tail probability: IS beats Monte Carlo", {"centre": 2.5, "scale": 1, "h": "tail"}
    ),
    "skewed": Preset("A skewed target", {"target": "mixture-1d", "family": "student", "scale": 2.5}),
}


class ImportanceOutcome(Outcome):
    """The four estimators' results over all reruns.

    `estimates` is (estimator, size, run). `history` follows the first run through `sizes`. `errors` has the
    standard error that each run reports for its self-normalised estimate.
    """

    settings: ImportanceSettings
    problem: Problem
    proposal: Distribution
    bound: float
    truth: float
    sizes: IntArray
    estimates: FloatArray
    history: list[Summary]
    errors: FloatArray


def _verdict(
    first: WeightedSample, estimates: FloatArray, errors: FloatArray, truth: float, finite: bool
) -> Verdict:
    """Check the claim that error bars hold if the weights' variance is finite, and fail if it is not."""
    exact_draws, plain, normalised, _ = np.abs(estimates - truth)
    covered = normalised <= checks.Z95 * errors
    difference = compare_means(*np.log(np.maximum([plain, exact_draws], 1e-12)))
    text = (
        f"The weights' variance is {'finite' if finite else 'infinite'}, and {covered.mean():.0%} of the "
        f"{len(covered):,} self-normalised 95% intervals cover the truth. The first run has an ESS of "
        f"{first.ess:,.0f} out of {len(first):,}, and k̂ = {first.pareto_k:.2f}. IS or plain Monte Carlo? "
        + difference.sentence("IS is typically closer", "Monte Carlo is typically closer", "log error")
    )
    low_coverage = checks.check_coverage(covered)
    holds = bool(covered.mean() > FAIR_COVERAGE if finite else low_coverage)
    warnings = [] if finite else [checks.infinite_variance()]
    warnings += checks.check_degeneracy(first)
    warnings += checks.check_estimate("It", estimates[2, 0], errors[0], truth) + low_coverage
    grounds = f"It is {estimates[2, 0]:.4g} ± {errors[0]:.2g}, and the truth is {truth:.4g}."
    return Verdict(holds, text, Trust("the first run's self-normalised estimate", warnings, grounds))


def run(settings: ImportanceSettings, progress: Progress) -> ImportanceOutcome:
    n, runs, problem = settings.n, settings.runs, named_problem(settings.target)
    limit_work(n * runs, "draws × reruns", 5e6)
    rng = np.random.default_rng(settings.seed)
    proposal = settings.proposal(problem)
    h = integrand(settings.h, problem)
    points = proposal.sample(n * runs, rng)
    log_weights = (problem.logpdf(points) - proposal.logpdf(points)).reshape(n, runs)
    values, exact = (np.reshape(h(x), (n, runs)) for x in (points, problem.sample(n * runs, rng)))
    sizes = np.unique(np.geomspace(25, n, 20).round().astype(int))
    estimates, history = np.empty((len(ESTIMATORS), len(sizes), runs)), []
    for k, size in enumerate(tracked(sizes, len(sizes), progress)):
        weights = softmax(log_weights[:size])
        copies = rng.multinomial(size, weights.T).T
        terms = (
            exact[:size] / size,
            np.exp(log_weights[:size]) * values[:size] / size,
            weights * values[:size],
            copies * values[:size] / size,
        )
        estimates[:, k] = np.sum(terms, axis=1)
        first = WeightedSample(points[::runs][:size], log_weights[:size, 0])
        history.append(Summary.of(first))
    truth, finite = exact_expectation(settings.h, problem), has_finite_variance(problem, proposal)
    errors = np.linalg.norm(weights * (values - estimates[2, -1]), axis=0)
    verdict = _verdict(first, estimates[:, -1], errors, truth, finite)
    bound = weight_bound(problem, proposal)
    return ImportanceOutcome(
        verdict, settings, problem, proposal, bound, truth, sizes, estimates, history, errors, sample=first
    )


EXPERIMENT = Experiment(
    ImportanceSettings,
    run,
    PRESETS,
    controls=("target", "h"),
    precomputed={"scale": (0.5, 0.8, 1, 1.5, 2, 4)},
)
