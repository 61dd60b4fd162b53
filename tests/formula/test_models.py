"""Statements with ~, groups, lags and dates, each against an independent density."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import pmc_core as pmc
from pmc_core.formula.distribution_properties import DRAWS, central_value
from pmc_core.formula.distributions import DISCRETE, DISTRIBUTIONS
from pmc_core.formula.functions import ARGUMENTS
from pmc_core.formula.latex import typeset
from pmc_core.lessons.kit.maths import check_latex
from tests.formula.densities import at, normal

RNG = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {
        "site": ["south", "north", "north ", "south", "west", "north"],
        "plot": [10, 2, 2, 10, 7, 2],
        "height": [5.0, 3, 3, 5, 9, 3],
        "dose": [0.0, 1, 2, 3, 4, 5],
        "count": [0, 3, 1, 4, 2, 6],
        "date": ["2024-02-27", "2024-02-28", "2024-03-01", "2024-03-02", "2024-03-04", "2024-03-12"],
        "y": [1.2, 0.4, 2.2, 3.1, 2.9, 5.0],
    }
)
Y, DOSE, CODES = TABLE.y.to_numpy(), TABLE.dose.to_numpy(), np.array([1, 0, 0, 1, 2, 0])
HIERARCHY = [
    "y ~ normal(a[site] + b*dose, s)",
    "a[site] ~ normal(mu, tau)",
    "b ~ normal(0, 10); mu ~ normal(0, 10)",
    "s ~ half_normal(2); tau ~ half_normal(2)",
]
# Each distribution's arguments, and the same distribution in scipy.
SCIPY = {
    "normal": ((1, 2), stats.norm(1, 2)),
    "student": ((3, 1, 2), stats.t(3, 1, 2)),
    "cauchy": ((1, 2), stats.cauchy(1, 2)),
    "laplace": ((1, 2), stats.laplace(1, 2)),
    "logistic": ((1, 2), stats.logistic(1, 2)),
    "half_normal": ((2,), stats.halfnorm(0, 2)),
    "half_cauchy": ((2,), stats.halfcauchy(0, 2)),
    "lognormal": ((-1, 2), stats.lognorm(2, scale=np.exp(-1))),
    "uniform": ((-1, 2), stats.uniform(-1, 3)),
    "exponential": ((2,), stats.expon(scale=0.5)),
    "gamma": ((3, 2), stats.gamma(3, scale=0.5)),
    "inv_gamma": ((3, 2), stats.invgamma(3, scale=2)),
    "weibull": ((3, 2), stats.weibull_min(3, scale=2)),
    "beta": ((3, 2), stats.beta(3, 2)),
    "poisson": ((3,), stats.poisson(3)),
    "binomial": ((7, 0.3), stats.binom(7, 0.3)),
    "bernoulli": ((0.3,), stats.bernoulli(0.3)),
    "bernoulli_logit": ((0.5,), stats.bernoulli(1 / (1 + np.exp(-0.5)))),
    "neg_binomial": ((3, 2), stats.nbinom(2, 0.4)),
}


def model(text, data=TABLE, **options):
    return pmc.Target.from_formula(text, data=data, **options)


@pytest.mark.parametrize("lines", [HIERARCHY, HIERARCHY[::-1]])
def test_a_hierarchy_counts_its_prior_once_per_level_in_any_order(lines):
    target, a = model("\n".join(lines)), np.array([0.3, -1, 2])
    exact = normal(Y, a[CODES] + 0.7 * DOSE, 1.5) + normal(a, 0.2, 0.9) + normal([0.7, 0.2], 0, 10)
    exact += stats.halfnorm.logpdf([1.5, 0.9], 0, 2).sum()
    assert at(target, a=a, b=0.7, s=1.5, mu=0.2, tau=0.9) == pytest.approx(exact)
    assert {name for name, (low, _) in zip(target.names, target.bounds, strict=True) if low == 0} == {
        "s",
        "tau",
    }


def test_names_follow_first_use_and_the_levels_own_order():
    assert model("\n".join(HIERARCHY)).names == ("a[north]", "a[south]", "a[west]", "b", "s", "mu", "tau")
    assert model("y ~ normal(a[plot], 1)").names == ("a[2]", "a[7]", "a[10]")


def test_statements_mix_with_terms_and_definitions_that_come_later():
    text = "y ~ Student_t(4, m, s)\n-log(s)\nm = theta[site] + b*dose\n"
    text += "theta[site] = mu + 2*z[site]\nz[site] ~ Normal(0, 1)"
    z = np.array([0.3, -1, 2])
    exact = stats.t.logpdf(Y, 4, 1 + 2 * z[CODES] + 0.5 * DOSE, 3).sum() - np.log(3) + normal(z)
    assert at(model(text), z=z, mu=1, b=0.5, s=3) == pytest.approx(exact)


def test_a_groups_own_predictor_nested_groups_and_one_level():
    a, c = np.array([0.3, -1, 2]), np.array([1.0, 2, 4])
    text = "y ~ normal(a[site], 1); a[site] ~ normal(c[plot] + g*height, 2); -(a[west] - a[north])^2"
    exact = normal(Y, a[CODES], 1) + normal(a, c[[0, 2, 1]] + 0.1 * np.array([3, 5, 9]), 2) - 1.7**2
    assert at(model(text), a=a, c=c, g=0.1) == pytest.approx(exact)


@pytest.mark.parametrize("distribution", sorted(DISTRIBUTIONS.keys() - DISCRETE))
@pytest.mark.parametrize("bounds", [None, (0.2, 0.7), (0.9, None), (None, 0.1)])
def test_a_prior_sets_its_bounds_and_is_renormalised_where_it_is_cut(distribution, bounds):
    arguments, exact = SCIPY[distribution]
    target = model(
        f"v ~ {distribution}({', '.join(map(str, arguments))})", None, bounds=bounds and {"v": bounds}
    )
    low, high = np.clip(target.bounds[0], -1e300, 1e300)
    if bounds is None:
        assert tuple(target.bounds[0]) == exact.support()
    x = exact.ppf((exact.cdf(low) + exact.cdf(high)) / 2)
    assert at(target, v=x) == pytest.approx(exact.logpdf(x) - np.log(exact.cdf(high) - exact.cdf(low)))


def test_a_cut_far_in_a_tail_a_cut_that_moves_and_a_cut_implied_by_use():
    assert at(model("v ~ normal(0, 1)", bounds={"v": (50, None)}), v=50.01) == pytest.approx(
        stats.truncnorm.logpdf(50.01, 50, np.inf)
    )
    target, a = model("a[site] ~ normal(mu, 2)", bounds={"a": (0, None)}), np.array([0.5, 1, 3])
    assert at(target, a=a, mu=-1) == pytest.approx(stats.truncnorm.logpdf(a, 0.5, np.inf, -1, 2).sum())
    target = model("y ~ normal(2, s); s ~ cauchy(0, 3)")
    assert at(target, s=2) == pytest.approx(normal(Y, 2, 2) + stats.halfcauchy.logpdf(2, 0, 3))


def test_the_evidence_of_a_cut_prior_is_right():
    def term(mean):
        return np.exp(normal(Y, mean, 2)) * stats.truncnorm.pdf(mean, 1, np.inf, 0, 3)

    result = pmc.fit(
        model("y ~ normal(m, 2); m ~ normal(0, 3)", bounds={"m": (3, None)}), n_evaluations=8000, seed=0
    )
    exact = np.log(integrate.quad(term, 3, 20, epsabs=0)[0])
    assert result.sample.log_evidence == pytest.approx(exact, abs=4 * result.sample.log_evidence_error)
    assert "means nothing" not in result.verdict
    assert pickle.loads(pickle.dumps(result)).verdict == result.verdict


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y ~ normal(m, s); s ~ half_normal(2)", "m has no prior"),
        ("y ~ normal(m, s); m ~ normal(0, 9); -log(s)", "s has no prior"),
        ("y ~ normal(2, s); normal(s, 0, 5)", "a bound cuts"),
        ("y ~ normal(m, 1); m ~ normal(0, 9); -m^4", "improper"),
    ],
)
def test_an_improper_prior_makes_the_evidence_mean_nothing(text, cause):
    assert cause in pmc.fit(model(text), n_evaluations=8000, seed=0).verdict


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_replicates_and_fitted_values_follow_each_distribution(distribution):
    arguments, exact = SCIPY[distribution]
    arrays = [np.full(20_000, float(each)) for each in arguments]
    draws, places = DRAWS[distribution](np.random.default_rng(0), *arrays), exact.ppf([0.1, 0.4, 0.8])
    np.testing.assert_allclose((draws[:, None] <= places).mean(axis=0), exact.cdf(places), atol=0.014)
    assert np.isclose(central_value(distribution, *arrays)[0], [exact.mean(), exact.median()]).any()


def test_lags_leave_out_the_rows_that_have_none():
    target = model("y ~ normal(p*lag(y) + q*lag(y, 2), 1)")
    assert at(target, p=0.5, q=0.2) == pytest.approx(normal(Y[2:], 0.5 * Y[1:-1] + 0.2 * Y[:-2], 1))
    assert "2 of the 6 rows are left out" in target.notes[0]
    within = model("y ~ normal(p*lag(y, 1, site), 1)")
    assert at(within, p=0.5) == pytest.approx(normal(Y[[2, 3, 5]], 0.5 * Y[[1, 0, 2]], 1))
    gapped = model("y ~ normal(p*lag(y), 1)", TABLE.assign(y=[1, 2, None, 4, 5, 6]))
    assert at(gapped, p=2) == pytest.approx(normal([2, 5, 6], [2, 8, 10], 1))


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y", "%Y-%m-%d %H:%M", None]
)
def test_dates_are_time_in_a_stated_unit(form):
    dates, days = pd.to_datetime(TABLE.date), np.array([0, 1, 3, 4, 6, 14])
    table = TABLE.assign(date=dates.dt.strftime(form) if form else dates)
    for unit, length in (("days", 1), ("weeks", 7), ("hours", 1 / 24), ("years", 365.25)):
        target = model(f"y ~ normal(b*{unit}(date), 1)", table)
        assert at(target, b=0.3) == pytest.approx(normal(Y, 0.3 * days / length, 1))


def test_a_row_is_left_out_only_for_what_the_model_reads():
    table = TABLE.assign(dose=[0, 1, None, 3, 4, 5], site=["a", "b", "b", "a", None, "NA"], count=np.nan)
    target = model("y ~ normal(a[site] + b*(dose - mean(dose)), 1)", table)
    exact = normal(Y[[0, 1, 3]], np.array([1, 2, 1]) + DOSE[[0, 1, 3]] - 4 / 3, 1)
    assert at(target, a=[1, 2], b=1) == pytest.approx(exact)
    assert target.notes == ("3 of the 6 rows are left out, for lack of site or dose: data rows 3, 5, 6.",)
    assert model("y ~ normal(m, 1)", table).notes == ()


def test_yes_and_no_are_one_and_nought():
    target = model("ill ~ bernoulli(p); p ~ beta(1, 1)", {"ill": ["Yes", "no", "yes", None]})
    assert at(target, p=0.7) == pytest.approx(np.log(0.7 * 0.3 * 0.7))


@pytest.mark.parametrize(
    ("line", "column", "cure"),
    [
        ("y ~ normal(b*dsoe, 1)", 14, "Did you mean dose"),
        ("y ~ normal(b*Dose, 1)", 14, "Match its case"),
        ("hieght ~ normal(m, 1)", 1, "Did you mean height"),
        ("weight ~ normal(b*dose, 1)", 1, "no column weight"),
        ("y ~ normal(a[sight], 1)", 14, "no column sight"),
        ("y ~ normal(b*site, 1)", 14, r"write a\[site\]"),
        ("y ~ normal(b*date, 1)", 14, r"write days\(date\)"),
        ("y ~ normal(b*days(site), 1)", 14, "not a date"),
        ("y ~ normal(a[y], 1)", 14, "whole numbers"),
        ("y ~ normal(a[site] + a, 1)", 22, r"write a\[site\]"),
        ("y ~ normal(a[site] + a[plot], 1)", 24, "goes by site"),
        ("y ~ normal(a[site, plot], 1)", 14, "one column's name"),
        ("y ~ normal(b*y[1], 1)", 14, r"lag\(y\)"),
        ("y ~ normal(b*lag(y, 0), 1)", 14, "above 0"),
        ("y ~ normal(b*lag(b), 1)", 18, "no column b"),
        ("a[site] ~ normal(b*dose, 1)", 19, "varies within a level"),
        ("y ~ a + b*dose", 7, "one distribution must follow"),
        ("y ~ normal(y, m, 1)", 5, r"Write y ~ normal\(mean, sd\)"),
        ("y ~ nromal(m, 1)", 5, "Did you mean normal"),
        ("y ~ N(m, 4)", 5, "variance"),
        ("y ~ normal(m, 1) T[0,]", 18, "truncation as a bound"),
        ("y - m ~ normal(0, 1)", 3, "only data or one parameter"),
        ("y ~ poisson(m)", 1, "whole numbers from 0, but y is 1.2 in data row 1"),
        ("dose ~ lognormal(m, 1)", 1, "positive numbers"),
        ("n ~ poisson(3)", 1, "must be continuous"),
        ("k ~ normal(0, 2)", 1, "a prior already"),
        ("m = m + 1; y ~ normal(m, 1)", 5, "its own definition"),
        ("y ~ normal(m, 1) m ~ normal(0, 1)", 18, "operator is missing"),
    ],
)
def test_a_mistake_gets_its_line_its_column_and_a_hint(line, column, cure):
    with pytest.raises(pmc.PmcError, match=f"At line 2, column {column} of the formula: .*{cure}"):
        model(f"k ~ normal(0, 1)\n{line}")


def test_limits_and_unclear_dates_are_refused():
    with pytest.raises(pmc.PmcError, match=r"id has 90,000 levels.*at most 40"):
        model("y ~ normal(a[id], 1)", {"id": np.arange(90_000), "y": np.zeros(90_000)})
    with pytest.raises(pmc.PmcError, match="day or the month first"):
        model("y ~ normal(b*days(t), 1)", {"t": ["01/02/2024", "03/04/2024"], "y": [1, 2]})
    with pytest.raises(pmc.PmcError, match="No row is left"):
        model("y ~ normal(b*lag(y, 9), 1)")
    with pytest.raises(pmc.PmcError, match="no room within its bounds"):
        model("s ~ half_normal(1)", bounds={"s": (None, -1)})


ATOMS = st.sampled_from(
    ["m", "s", "2", "dose", "site", "a[site]", "a[west]", "c[plot]", "lag(y)", "days(date)", "y", "e"]
)
TERMS = st.recursive(
    ATOMS, lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^"), inner), max_leaves=3
)
CALLS = st.sampled_from(sorted(DISTRIBUTIONS)).flatmap(
    lambda distribution: st.lists(
        TERMS, min_size=len(ARGUMENTS[distribution]) - 1, max_size=len(ARGUMENTS[distribution]) - 1
    ).map(lambda parts: f"{distribution}({', '.join(parts)})")
)
LINES = st.builds("{} ~ {}".format, ATOMS, CALLS) | st.builds("{} = {}".format, ATOMS, TERMS) | TERMS
SCRAPS = st.lists(ATOMS | st.sampled_from([*"~[]();=,\n-", "normal(", "lag(", "sum("]), max_size=10).map(
    " ".join
)


@pytest.mark.slow
@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.lists(LINES, min_size=1, max_size=4).map("\n".join) | SCRAPS)
def test_any_model_gives_a_density_or_our_own_error(text):
    try:
        target = model(text)
        logs = target.unchecked_logpdf(RNG.random((3, target.dim)))
    except pmc.PmcError:
        return
    assert logs.shape == (3,)
    check_latex(typeset(text))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.permutations("; ".join(HIERARCHY).split("; ")),
    st.sampled_from(["\n", ";", " ;\n\n", "  # a note\r\n"]),
)
def test_order_and_layout_change_nothing(statements, separator):
    values = {"a": [0.3, -1, 2], "b": 0.7, "s": 1.5, "mu": 0.2, "tau": 0.9}
    assert at(model(separator.join(statements)), **values) == pytest.approx(
        at(model("\n".join(HIERARCHY)), **values)
    )


SLIPS = {"x": [1, 2, 3, 4], "y": [1.0, 3, 2, 5], "c": [0, 1, 1, 0], "n": [3, 3, 4, 4], "g": list("ppqq")}


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("y ~ normal(a + c*x, 1); c ~ normal(0, 10)", "c is a column"),
        ("y ~ normal(a, 1); y ~ normal(a, 1)", "count twice"),
        ("c ~ bernoulli(logit(a + b*x))", "write sigmoid"),
        ("c ~ binomial(p, n)", "in that order"),
        ("c ~ poisson_log(a)", "link inside"),
        ("y ~ x + (1|g)", "R's"),
        ("died ~ bernoulli_logit(a); a ~ normal(0, 1)", "no column died"),
        ("target += -a^2", "leave out"),
    ],
)
def test_a_habit_from_elsewhere_gets_a_hint(text, cure):
    with pytest.raises(pmc.PmcError, match=cure):
        pmc.Target.from_formula(text, data=SLIPS)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("y ~ normal(tau*z[g], 1); z[g] ~ normal(0, 1); tau ~ cauchy(0, 5)", "change sign together"),
        ("y ~ normal(a[g], 1); d = a[p] - a[q]", "Nothing uses d"),
        ("y ~ normal(a*lag(y) + b*days(day), 1)", "not in order"),
        ("v = s; y ~ normal(0, v); s ~ normal(0, 5)", "s is cut to (0, inf)"),
        ("y ~ normal(0, 1/sqrt(s)); s ~ normal(0, 5)", "s is cut to (0, inf)"),
        ("c ~ poisson(m); m ~ normal(0, 5)", "m is cut to (0, inf)"),
    ],
)
def test_what_may_surprise_is_noted(text, note):
    data = SLIPS | {"day": [f"2024-01-0{k}" for k in (9, 7, 5, 3)]}
    assert note in " ".join(pmc.Target.from_formula(text, data=data).notes)


def test_sd_is_the_samples():
    target = pmc.Target.from_formula("-(a - sd(y))^2", data=SLIPS)
    assert target.logpdf([[0.0]])[0] == pytest.approx(-np.var(SLIPS["y"], ddof=1))


@pytest.mark.parametrize(
    ("twin", "is_noted"),
    [("zoë", True), ("Zoe\u0308", True), ("Zoë.", True), ("Ｚoë", True), ("Zoë+", False)],
)
def test_levels_that_look_alike_get_a_note(twin, is_noted):
    target = pmc.Target.from_formula("y ~ normal(a[who], 1)", data={"y": [1, 2], "who": ["Zoë", twin]})
    assert any("count as different levels" in note for note in target.notes) == is_noted
