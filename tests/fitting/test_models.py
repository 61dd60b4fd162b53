"""Hierarchical models as people write them, and stopping early."""

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.fitting.fit import Fitter
from pmc_core.fitting.regression import is_regression
from pmc_core.lessons.typed_models.templates import PRESETS, example_data
from pmc_core.modes.tuning import ALL, Strategy
from tests.posteriors import battery

EVERY = battery.makers(battery.TUNING) | battery.makers(battery.HELD_OUT)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("precision", [None, 0.02])
def test_eight_schools_centred(seed, precision):
    target = pmc.Target.from_formula(PRESETS["schools"].changes["formula"], data=example_data("schools"))
    sample = pmc.fit(target, n_evaluations=40_000, seed=seed, precision=precision).sample
    assert sample.log_evidence == pytest.approx(-31.3113, abs=4 * sample.log_evidence_error)
    assert (abs(sample.mean()[-2:] - [4.3968, 3.5977]) < 4 * sample.mean_error()[-2:]).all()


@pytest.mark.slow
@pytest.mark.parametrize(("spread", "rows"), [(0, 4), (1, 4), (10, 30)])
@pytest.mark.parametrize("form", ["a[g], 1); a[g] ~ normal(mu, tau)", "mu + a[g], 1); a[g] ~ normal(0, tau)"])
def test_groups_of_which_the_data_say_little_or_much(spread, rows, form):
    rng, g = np.random.default_rng(0), np.repeat(np.arange(12), rows)
    y = rng.normal(500 + spread * rng.standard_normal(12)[g])
    text = f"y ~ normal({form}; mu ~ normal(500, 20); tau ~ half_normal(10)"
    sample = pmc.fit(
        pmc.Target.from_formula(text, data={"g": g, "y": y}), n_evaluations=50_000, seed=0
    ).sample

    means, taus = y.reshape(12, rows).mean(axis=1), np.linspace(0.001, 40, 2000)
    within = stats.norm.logpdf(y, means[g]).sum() + 6 * np.log(2 * np.pi / rows)
    logs = [
        stats.multivariate_normal.logpdf(means - 500, cov=400 + (tau**2 + 1 / rows) * np.eye(12))
        for tau in taus
    ]
    heights = np.exp(logs + stats.halfnorm.logpdf(taus, 0, 10))
    mass, j = np.trapezoid(heights, taus), sample.names.index("tau")
    assert sample.log_evidence == pytest.approx(
        within + np.log(mass), abs=0.004 + 4 * sample.log_evidence_error
    )
    assert sample.mean()[j] == pytest.approx(
        np.trapezoid(heights * taus, taus) / mass, abs=0.002 + 4 * sample.mean_error()[j]
    )


@pytest.mark.slow
def test_an_improper_prior_on_the_groups_spread_is_not_trusted():
    def fitted(prior):
        text = "effect ~ normal(theta[school], error); theta[school] ~ normal(mu, tau); mu ~ normal(0, 5); "
        return pmc.fit(
            pmc.Target.from_formula(text + prior, data=example_data("schools")), n_evaluations=30_000, seed=0
        )

    assert fitted("tau ~ half_normal(5)").trusted
    with pytest.warns(pmc.PmcWarning):
        fitted("-log(tau)")


class Counted:
    def __init__(self):
        self.calls, self.line = (
            0,
            pmc.Target.from_formula(PRESETS["straight-line"].changes["formula"], data=example_data("line")),
        )
        self.target = pmc.Target(self, 3, bounds=self.line.bounds.tolist())

    def __call__(self, points):
        self.calls += len(points)
        return self.line.logpdf(points)


@pytest.mark.slow
@pytest.mark.parametrize(("precision", "most"), [(0.02, 20_000), (0.006, 100_000)])
def test_it_stops_once_it_is_precise_enough(precision, most):
    counted = Counted()
    result = pmc.fit(counted.target, precision=precision, seed=0)
    sample = result.sample
    assert counted.calls <= result.n_evaluations < most and result.trusted
    assert (
        max(
            *(sample.mean_error() / sample.std()),
            *(sample.std_error() / sample.std()),
            sample.log_evidence_error,
        )
        <= precision
    )


@pytest.mark.slow
@pytest.mark.parametrize("ceiling", [3000, 30_000])
def test_the_budget_is_a_ceiling_and_falling_short_is_said(ceiling):
    with pytest.warns(pmc.PmcWarning, match="short of 0.001"):
        assert (
            pmc.fit(Counted().target, precision=0.001, n_evaluations=ceiling, seed=0).n_evaluations <= ceiling
        )


@pytest.mark.parametrize("precision", [0, -1, 1, 2, np.nan, "fine"])
def test_a_senseless_precision_is_refused(precision):
    with pytest.raises(pmc.PmcError, match="precision"):
        pmc.fit(Counted().target, precision=precision)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pmc_core.PmcWarning")
def test_a_slice_of_the_battery_is_mostly_trusted_and_then_right_when_it_stops_early():
    results = {
        name: (known := EVERY[name](), pmc.fit(known.target, precision=0.02, seed=0))
        for name in list(EVERY)[::4]
    }
    assert [
        name for name, (known, run) in results.items() if run.trusted and not known.is_right(run.sample)
    ] == []
    assert sum(run.trusted for _, run in results.values()) >= 0.8 * len(results)


@pytest.mark.slow
def test_a_mode_that_the_short_search_misses_is_met_by_the_second_search():
    known = EVERY["a near, narrow mode, d = 8"]()

    def wrong_and_trusted(strategies):
        runs = [
            Fitter(100_000, 0.02, strategies).run(known.target, np.random.default_rng(seed))
            for seed in range(16)
        ]
        return sum(run.trusted and not known.is_right(run.sample) for run in runs)

    assert 2 * wrong_and_trusted(ALL) < wrong_and_trusted(~Strategy.SECOND_SEARCH)


@pytest.mark.parametrize(
    ("mean", "is_spared"),
    [("a + b*x", True), ("exp(a + b*x)", True), ("a*b*x", False), ("sin(a*x) + b", False)],
)
def test_only_a_linear_predictor_is_spared_the_second_search(mean, is_spared):
    target = pmc.Target.from_formula(f"y ~ normal({mean}, 1)", data=example_data("line"))
    assert is_regression(target, np.array([[0.1, 0.2], [0.3, 0.25]])) == is_spared
