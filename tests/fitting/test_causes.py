"""A fit names the row that makes a model impossible, and the estimates that its priors set."""

import numpy as np
import pandas as pd
import pytest
from scipy import special

import pmc_core as pmc
from pmc_core.lessons import run_lesson
from pmc_core.lessons.typed_models import templates
from tests.formula.densities import at, model


def fit(text, data, seed=0):
    return pmc.fit(model(text, data), precision=0.025, seed=seed)


@pytest.mark.parametrize("distribution", ["neg_binomial(r*hours, 4)", "poisson(r*hours)"])
def test_no_events_in_no_time_say_nothing(distribution):
    data = pd.DataFrame({"faults": [3, 0, 5], "hours": [10, 0, 12]})
    text = f"faults ~ {distribution}; r ~ exponential(1)"
    assert at(model(text, data), r=0.4) == pytest.approx(at(model(text, data.drop(1)), r=0.4))


ROWS = {"k": [2, 1, 3, 4], "days": [5, 3, 0, 4], "n": [9, 9, 2, 9], "y": [1.0, 2, 7, 3], "x": [None, 1, 1, 1]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("k ~ poisson(r*days); r ~ exponential(1)", "k is 3 and days is 0.*its mean is 0"),
        ("sum(neg_binomial(k, r*days*x, 4)); r > 0", "its mean is 0"),
        ("k ~ binomial(n, p)", "k is 3 and n is 2.*its number of trials is 2"),
        ("y ~ normal(m, s*days); s > 0", "its sd is 0"),
        ("y ~ normal(a + b*log(days), 1)", "its mean is not a finite number"),
        ("y ~ uniform(0, top); top ~ uniform(0, 5)", "y is 7"),
        ("sum(where(k > 2, poisson(k, r*days), -r)); r > 0", "days is 0"),
    ],
)
def test_an_impossible_row_is_named(text, cause):
    with pytest.raises(pmc.PmcError, match=f"Data row 3, .*{cause}"):
        pmc.fit(model(text, ROWS), n_evaluations=5000, seed=0)


def test_a_support_that_is_hard_to_find_is_not_blamed_on_a_row():
    with pytest.raises(pmc.PmcError, match="search missed"):
        pmc.fit(model("y ~ normal(m, 1); uniform(m, 12345.6, 12345.7)", ROWS), n_evaluations=2000, seed=0)


RNG = np.random.default_rng(0)
X, NOISE, SITE = np.linspace(0, 30, 30), RNG.normal(size=30), np.tile(["p", "q", "r"], 10)
PRICES = {"x": X, "site": SITE, "y": 250_000 + 3333 * X + 5000 * NOISE}
SMALL = {"x": X, "site": SITE, "y": 50 + 0.1 * X + NOISE}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "data", "names"),
    [
        ("y ~ normal(a + b*x, s); a ~ normal(0, W); b ~ normal(0, W); s ~ half_cauchy(5)", PRICES, "a b"),
        ("y ~ normal(a + b*x, 5000); a ~ normal(0, W); b ~ normal(0, 1e6)", PRICES, "a"),
        ("sum(normal(y, a, s)) + normal(a, 0, W) + half_cauchy(s, 5); s > 0", PRICES, "a"),
        ("y ~ normal(a[site], s); a[site] ~ normal(0, W); s ~ half_cauchy(5)", PRICES, "a[p] a[q] a[r]"),
        ("y ~ normal(a, s); a ~ normal(0, 1e7); s ~ half_normal(W)", PRICES, "s"),
        ("y ~ normal(a, 1); a ~ normal(0, W/100)", SMALL, "a"),
        ("y ~ normal(a, 1); a ~ uniform(0, W)", SMALL, "a"),
    ],
)
def test_an_estimate_that_its_prior_sets_is_noted_until_the_prior_is_widened(text, data, names):
    narrow, wide = (fit(text.replace("W", width), data) for width in ("10", "1e6"))
    assert narrow.prior_driven == names.split() and wide.prior_driven == []
    assert "not the data" in narrow.notes[0] and "not the data" in narrow.verdict
    assert "No sign of trouble" not in narrow.verdict and wide.verdict.startswith("No sign of trouble")
    places = [narrow.sample.names.index(name) for name in narrow.prior_driven]
    assert (abs(narrow.sample.mean() - wide.sample.mean()) > 3 * narrow.sample.std())[places].all()


SCHOOLS = templates.example_data("schools")
COUNTS = {"x": X / 15 - 1, "k": RNG.poisson(3, 30), "c": RNG.random(30) < special.expit(X / 10 - 1.5)}
HYPER = "mu ~ normal(0, 5); tau ~ half_normal(2)"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "data"),
    [
        (f"effect ~ normal(t[school], error); t[school] ~ normal(mu, tau); {HYPER}", SCHOOLS),
        (f"effect ~ normal(mu + tau*z[school], error); z[school] ~ normal(0, 1); {HYPER}", SCHOOLS),
        (
            f"t = mu + z[school]*tau; effect ~ normal(t, error); z[school] ~ normal(0, 1); {HYPER}",
            SCHOOLS,
        ),
        ("effect ~ normal(mu + u[school], error); u[school] ~ normal(0, 3); mu ~ normal(0, 20)", SCHOOLS),
        ("y ~ student(nu, a, s); nu ~ gamma(2, 0.1); a ~ normal(0, 10); s ~ half_normal(2)", SMALL),
        ("y ~ normal(a, s); a ~ cauchy(0, 10); s ~ half_cauchy(5)", PRICES),
        ("k ~ neg_binomial(exp(a), size); a ~ normal(0, 1); size ~ exponential(0.1)", COUNTS),
        ("c ~ bernoulli_logit(a + b*x); a ~ normal(0, 1); b ~ normal(0, 1)", COUNTS),
        ("c ~ bernoulli(p); p ~ uniform(0, 1)", {"c": np.zeros(500)}),
        ("k ~ poisson(r*t); r ~ uniform(0, 10)", {"k": [0, 0], "t": [30, 50]}),
        ("y ~ normal(b^2, 1); b ~ normal(0, 7)", SMALL),
        ("y ~ normal(a, 1); a ~ normal(0, 100); spare ~ normal(0, 1)", SMALL),
    ],
)
def test_ordinary_fits_and_shrinkage_get_no_such_note(text, data):
    assert fit(text, data).prior_driven == []


@pytest.mark.slow
@pytest.mark.parametrize("preset", templates.PRESETS)
def test_no_preset_gets_the_note(preset):
    assert "not the data" not in run_lesson(f"your-problem/{preset}", precision=0.03).verdict.text


@pytest.mark.slow
def test_the_page_puts_the_note_beside_the_estimate_and_is_not_green():
    report = run_lesson("your-problem/straight-line", data=pd.DataFrame(PRICES), precision=0.03)
    (summary,) = report.board.tables
    assert [(row[0], row[-1]) for row in summary.cells] == [
        ("a", "set by its prior"),
        ("b", "set by its prior"),
        ("sigma", ""),
    ]
    assert report.verdict.answers()[0].kind != "trusted" and "set a and b" in report.verdict.in_short()[0][1]


def test_a_fit_that_fails_for_want_of_a_prior_says_so():
    with pytest.warns(pmc.PmcWarning, match="z is no column and has no prior"):
        pmc.fit(
            model("y ~ normal(a + z, 1); a ~ normal(0, 9); z > 0; -0*z", {"y": [1.0, 2]}),
            n_evaluations=300,
            seed=0,
        )
