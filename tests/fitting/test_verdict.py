"""fit is right, or it says that it is not. The whole battery is a benchmark; this is a slice of it."""

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.densities.counted import CountedTarget
from pmc_core.diagnostics.sample_checks import STRICT, check_sample
from pmc_core.fitting.audit import audit
from pmc_core.fitting.fit import Fitter
from pmc_core.fitting.whitening import Whitening
from pmc_core.lessons import run_lesson
from pmc_core.modes.mode import Mode
from pmc_core.modes.search import Search
from pmc_core.modes.tuning import ALL, Strategy
from pmc_core.modes.unconstrained import UnconstrainedTarget
from tests.posteriors import battery, latent, modes, shapes
from tests.posteriors.known import independent

MAKERS = battery.makers(battery.TUNING)
quietly = pytest.mark.filterwarnings("ignore::pmc_core.PmcWarning")


def assert_right_and_trusted(known, seed=0, **options):
    result = pmc.fit(known.target, seed=seed, **options)
    assert known.is_right(result.sample) and result.trusted, (known.misses(result.sample), result.warnings)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "1e9, 1e-22 and 1e33 in one model",
        "a line in SI units",
        "eight modes, d = 6",
        "three modes, d = 10",
        "a near, narrow mode, d = 8",
        "a flat box, d = 3",
        "three components, d = 6",
        "eight schools",
        "eight schools, centred",
        "Neal's funnel, d = 10",
        "a period and its alias",
        "two modes in a box, d = 10",
        "two blocks of signs, d = 8",
        "two decays",
        "a simplex, d = 4",
        "a corner, d = 4",
        "a trend",
        "unlike columns, d = 10",
    ],
)
def test_a_slice_of_the_battery(name):
    assert_right_and_trusted(MAKERS[name]())


def test_the_batterys_truths():
    """Eight schools has published answers, and the rule for "right" must be able to fail."""
    schools = latent.eight_schools()
    assert [*schools.mean[:2], *schools.sd[:2], schools.log_z] == pytest.approx(
        [3.5977, 4.3968, 3.220, 3.318, -31.3113], abs=1e-3
    )
    known, draws = independent(stats.norm(0, 1)), np.random.default_rng(0).standard_normal(20_000)
    wrong = [(draws + 0.15, 0), (0.85 * draws, 0), (draws, 0.15)]
    assert known.is_right(pmc.WeightedSample(draws, 0 * draws))
    assert not any(known.is_right(pmc.WeightedSample(x, 0 * x + shift)) for x, shift in wrong)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [4, 5])
@pytest.mark.parametrize(
    ("mean", "sd", "bound"),
    [
        (1126259462.4, 0.1, None),
        (1700000000.5, 0.05, None),
        (1e9, 0.01, (0, None)),
        (3e-20, 1e-21, (0, None)),
        (-1e-22, 1e-24, (-1, 5)),
        (2e33, 1e31, (0, None)),
        (0, 1e-30, (None, 7)),
    ],
)
def test_units_do_not_matter(mean, sd, bound, seed):
    assert_right_and_trusted(independent(stats.norm(mean, sd), bounds=[bound]), seed, n_evaluations=5000)


@pytest.mark.parametrize("bound", [(-3, None), (None, 2), (-1, 5), (2, 3), (1, None), (None, -1)])
def test_the_jacobian_is_that_of_the_transform(bound):
    space = UnconstrainedTarget(CountedTarget(pmc.Target(np.negative, 1, bounds=[bound])))
    z = np.linspace(-4, 4, 33)[:, None]
    slopes = (space.to_target(z + 1e-6)[0] - space.to_target(z - 1e-6)[0])[:, 0] / 2e-6
    np.testing.assert_allclose(np.log(np.abs(slopes)), space.to_target(z)[1], atol=1e-6)


def test_an_ordinary_model_is_not_tried_at_absurd_values():
    seen = []
    pmc.fit(pmc.Target(lambda x: seen.append(np.abs(x).max()) or -(x**2).sum(axis=1), 3), seed=0)
    assert max(seen) < 1e7


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "reason"),
    [
        (pmc.Target(lambda x: -1e18 - x[:, 0] ** 2, 1), "rounding hides"),
        (stats.norm(1e15, 0.01), "lost in rounding"),
        (pmc.Target(lambda x: -np.log(x[:, 0]), 1, bounds=[(0, 1)]), "pile up on a bound"),
    ],
)
def test_no_digits_left_is_an_alarm(target, reason):
    with pytest.warns(pmc.PmcWarning, match=reason):
        pmc.fit(target, n_evaluations=20_000, seed=0)


@pytest.mark.slow
@quietly
@pytest.mark.parametrize("seed", [4, 25])
def test_four_crossed_modes_keep_their_evidence(seed):
    known = modes.log_gamma_modes()
    assert known.is_right(pmc.fit(known.target, seed=seed).sample)


def test_crossover_is_what_finds_crossed_modes():
    def found(strategies):
        target = CountedTarget(modes.crossed([(-3, 4), (1, 9), (0, -6), (2, 7)], 8, 0.3).target)
        search = Search(UnconstrainedTarget(target), 20_000, np.random.default_rng(0), strategies)
        search.run(20_000, waves=1)
        return len(search.modes)

    assert found(ALL) == 16 > found(~Strategy.CROSSOVER)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_a_mode_hundreds_of_sds_away_is_found_on_a_small_budget(seed):
    assert_right_and_trusted(MAKERS["a far, light mode, d = 3"](), seed, n_evaluations=10_000)


def test_the_audit_finds_a_mode_that_the_proposal_lacks():
    known, rng = MAKERS["a far, light mode, d = 3"](), np.random.default_rng(0)
    search = Search(UnconstrainedTarget(CountedTarget(known.target)), 3000, rng)
    whitening = Whitening(search.space, Mode(np.zeros(3), 0, np.eye(3)))
    one = pmc.Mixture([1], [pmc.StudentT(np.zeros(3), 1, 30)])
    both = pmc.Mixture([0.5, 0.5], [*one.components, pmc.StudentT([150, -200, 90], 1, 30)])
    for proposal, codes in ((one, ["missed-mode"]), (both, [])):
        points = proposal.sample(5000, rng)
        sample = pmc.WeightedSample(points, known.target.logpdf(points) - proposal.logpdf(points))
        assert [each.code for each in audit(search, whitening, proposal, 7000, rng).check(sample)] == codes


@pytest.mark.slow
def test_more_modes_than_it_can_hold_are_a_warning():
    with pytest.warns(pmc.PmcWarning, match="A mode may have been missed"):
        pmc.fit(modes.crossed([(-2, 3)] * 7, 7, 0.2).target, n_evaluations=20_000, seed=0)


@quietly
def test_a_period_too_fine_for_the_search_is_a_warning():
    rng = np.random.default_rng(0)
    t = rng.uniform(0, 1e5, 30)
    data = {"t": t, "y": np.sin(t / 0.7) + 0.5 * rng.standard_normal(30)}
    formula = "sum(normal(y, a*sin(t/p) + b*cos(t/p), 0.5)) + normal(a, 0, 2) + normal(b, 0, 2)"
    result = pmc.fit(
        pmc.Target.from_formula(formula, data=data, bounds={"p": (0.1, 10)}), n_evaluations=20_000, seed=0
    )
    assert "more bumps than the search could visit" in result.verdict


@pytest.mark.slow
@quietly
def test_without_its_repair_a_funnel_is_wrong_and_warned():
    known, fitter = shapes.funnel(), Fitter(50_000, strategies=~Strategy.RIDGE)
    fits = [fitter.run(known.target, np.random.default_rng(seed)) for seed in range(3)]
    wrong = [result for result in fits if not known.is_right(result.sample)]
    assert wrong and not any(result.trusted for result in wrong)


@pytest.mark.parametrize("seed", range(8))
def test_a_thinned_tail_is_caught_although_k_hat_is_under_its_alarm(seed):
    """For N(0, 1) from N(0, s²), k is 1 − s², here 0.64."""
    draws = np.random.default_rng(seed).normal(0, 0.6, (30_000, 1))
    log_weights = (stats.norm.logpdf(draws) - stats.norm(0, 0.6).logpdf(draws))[:, 0]
    assert check_sample(pmc.WeightedSample(draws, log_weights), np.array([[-np.inf, np.inf]]), STRICT)


def test_a_search_with_too_few_starts_is_a_warning():
    with pytest.warns(pmc.PmcWarning, match="the budget allowed only"):
        pmc.fit(pmc.Gaussian(np.ones(10), 1), n_evaluations=2500, seed=0)


def test_a_solver_that_fails_far_from_the_mass():
    def logpdf(x):
        if abs(x[0]) > 50:
            raise RuntimeError("the solver failed")
        return -(x[0] ** 2) / 2

    assert pmc.fit(pmc.Target(logpdf, 1, vectorized=False), n_evaluations=5000, seed=0).trusted


@pytest.mark.slow
def test_a_sampler_that_loses_a_mode_of_its_first_fit_is_not_trusted():
    formula = "logaddexp(normal(x, 0, 1), normal(x, 400, 1) - 2) + normal(y, 0, 1) + normal(z, 0, 1)"
    settings = {"formula": formula, "bounds": "", "sampler": "mixture-pmc", "evaluations": 30_000}
    reports = [run_lesson("your-problem", seed=seed, **settings) for seed in range(4)]
    lost = [report for report in reports if report.sample.log_evidence < 0.06]
    assert lost and not any(report.verdict.holds for report in lost)
