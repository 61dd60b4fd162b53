"""Each likelihood uses the rows that it can, and says which it lost."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.lessons import run_lesson
from tests.formula.densities import FORMS, at, model, normal

CONTROL, TREATED = [1.0, 2, 3, 4, 5, 9], [7.0, 8, 6]
ARMS = {"control": CONTROL, "treated": [*TREATED, None, None, None]}
WAITS = {"failed": [1, 0, 1, 0, 1], "t": [3.0, None, 5, None, None], "stop": [None, 10.0, 10, 12, 10]}


@pytest.mark.parametrize("data", [*(form(ARMS) for form in FORMS.values()), ARMS | {"treated": TREATED}])
@pytest.mark.parametrize(
    "text",
    [
        "control ~ normal(m, s); treated ~ normal(m + d, s)",
        "sum(normal(control, m, s)) + sum(normal(treated, m + d, s))",
        "both = sum(normal(treated, m + d, s)); control ~ normal(m, s); both",
    ],
)
def test_two_arms_of_unequal_size(data, text):
    target = model(text, data)
    assert at(target, m=4, d=2, s=3) == pytest.approx(normal(CONTROL, 4, 3) + normal(TREATED, 6, 3))
    lost = "For treated, 3 of the 6 rows are left out, for lack of treated: data rows 4, 5, 6."
    assert target.notes == ((lost,) if len(data["treated"]) == 6 else ())


def test_columns_of_unequal_length_cannot_meet_in_one_likelihood():
    with pytest.raises(pmc.PmcError, match="control has 6 rows, but those before it have 3"):
        model("treated ~ normal(b*control, 1)", ARMS | {"treated": TREATED})


@pytest.mark.parametrize(
    "text",
    [
        "sum(where(failed == 1, exponential(t, r), -r*stop))",
        "sum(ifelse(1 - failed, -r*stop, log(r) - r*t))",
        "seen = failed > 0; last = where(seen, t, stop); sum(where(seen, log(r), 0)) - r*sum(last)",
        "sum(failed*exponential(t, r) - (1 - failed)*r*stop)",
        "last = t*failed + stop*(failed == 0); sum(failed*log(r) - r*last)",
        "sum(where(failed, exponential(t, r), 0)); sum(where(failed, 0, -r*stop))",
    ],
)
def test_a_branch_that_is_not_taken_needs_no_value(text):
    target = model(text, WAITS)
    assert at(target, r=0.2) == pytest.approx(2 * np.log(0.2) - 0.2 * (3 + 10 + 5 + 12))
    assert target.notes[0].startswith("1 of the 5 rows is left out, for lack of t: data row 5.")


def test_a_factor_of_zero_needs_no_other_factor_unless_it_divides_or_is_unknown():
    data = {"smokes": [1, 0, None, 1], "packs": [2, None, None, None], "y": [1.0, 2, 3, 4]}
    for mean in ("m + packs*smokes", "m + (smokes == 1)*packs", "m + 4*smokes/packs"):
        assert at(model(f"y ~ normal({mean}, 1)", data), m=1) == pytest.approx(normal([1, 2], [3, 1]))
    assert at(model("y ~ normal(m + packs/smokes, 1)", data), m=1) == pytest.approx(normal([1], [3]))


def test_a_condition_with_a_gap_or_a_parameter_needs_both_branches():
    data = {"c": [1, None, 0, 0], "u": [1.0, 2, None, 4], "y": [1.0, 2, 3, 4]}
    assert at(model("y ~ normal(where(c, u, m), 1)", data), m=0) == pytest.approx(normal([0, 3, 4]))
    assert at(model("y ~ normal(where(c > m, u, 0), 1)", data), m=0.5) == pytest.approx(normal([0, 4]))


@pytest.mark.parametrize(
    "text",
    [
        "m = exp(b*x); sum(k*log(m)) - sum(m) - sum(lgamma(k + 1))",
        "m = exp(b*x); k ~ poisson(2*m); sum(m) - log(2)*sum(k)",
        "b*sum(k*x) - sum(exp(b*x)) - sum(lgamma(k + 1))",
    ],
)
def test_the_pieces_of_one_likelihood_lose_the_same_rows(text):
    target = model(text, {"k": [1, None, 4, 2], "x": [0.0, 1, 2, None]})
    assert at(target, b=0.5) == pytest.approx(stats.poisson.logpmf([1, 4], np.exp([0, 1])).sum())
    assert "data rows 2, 4" in target.notes[0]


@pytest.mark.parametrize("text", ["sum(k) ~ poisson(r*sum(t))", "poisson(sum(k), r*sum(t))"])
def test_totals_are_over_the_same_rows(text):
    target = model(text, {"k": [1, None, 4], "t": [2.0, 50, 3]})
    assert at(target, r=2) == pytest.approx(stats.poisson.logpmf(5, 10))


def test_a_mean_is_over_the_rows_in_which_its_column_is_used():
    target = model("treated ~ normal(mean(control) + d, 1)", ARMS)
    assert at(target, d=1) == pytest.approx(normal(TREATED, np.mean(CONTROL) + 1, 1))
    target = model("treated ~ normal(b*(control - mean(control)), 1)", ARMS)
    assert at(target, b=2) == pytest.approx(normal(TREATED, [-2, 0, 2], 1))


def test_each_effect_has_the_levels_of_its_own_rows():
    data = {"g": ["p", "q", "r", None], "u": [1.0, 2, None, 4], "v": [None, 5.0, 6, 7], "w": [1.0, 1, 1, 1]}
    target = model("u ~ normal(a[g], 1); v ~ normal(c[g], 1); w ~ normal(m, 1); c[g] ~ normal(0, 3)", data)
    assert target.names == ("a[p]", "a[q]", "c[q]", "c[r]", "m")
    exact = normal([1, 2, 5, 6], [0, 1, 2, 3], 1) + normal([2, 3], 0, 3) + normal(np.ones(4))
    assert at(target, a=[0, 1], c=[2, 3], m=0) == pytest.approx(exact)
    assert [note[:6] for note in target.notes] == ["For u,", "For v,"]


def test_a_row_needs_what_the_prior_of_its_effect_reads():
    data = {"g": ["p", "q", "q", "r"], "h": [1.0, 2, 2, None], "y": [1.0, 2, 3, 4]}
    target = model("y ~ normal(a[g], 1); a[g] ~ normal(b*h, 2)", data)
    assert at(target, a=[1, 2], b=3) == pytest.approx(normal([0, 0, 1]) + normal([1, 2], [3, 6], 2))


@pytest.mark.slow
def test_leave_one_out_and_the_charts_follow_each_likelihoods_rows():
    priors = "m ~ normal(0, 10); d ~ normal(0, 10)"
    texts = [f"control ~ normal(m, 3); treated ~ normal({mean}, 3); {priors}" for mean in ("d", "m + d")]
    table = pmc.compare({text: pmc.fit(model(text, ARMS), n_evaluations=20_000, seed=0) for text in texts})

    def left_out(values):
        precision = np.linalg.inv(9 * np.eye(len(values)) + 100)
        return normal(precision @ values / precision.diagonal(), 0, precision.diagonal() ** -0.5)

    # The Monte Carlo error is about 0.02.
    assert table.elpd_loo.iloc[0] == pytest.approx(left_out(CONTROL) + left_out(TREATED), abs=0.1)
    report = run_lesson("your-problem", formula=texts[0], bounds="", data=pd.DataFrame(ARMS), precision=0.05)
    shown = [chart for chart in report.board.charts if chart.title == "The data and the fit"]
    assert [np.ravel(chart.marks[-1].y).tolist() for chart in shown] == [CONTROL, TREATED]


@pytest.mark.slow
@pytest.mark.parametrize("mean", ["where(c, b*x, 0)", "where(c, a[g], 0)", "where(c, a[g], 0) + b*y0"])
def test_the_page_draws_a_model_whose_branch_has_gaps(mean):
    data = pd.DataFrame({"c": [1, 1, 0, 0], "x": [1, 2, None, None], "g": ["p", "q", None, None]})
    data = data.assign(y=[1.0, 2, 0.1, -0.2], y0=[0.0, 1, 3, 2])
    report = run_lesson(
        "your-problem", formula=f"y ~ normal({mean}, 1)", bounds="", data=data, precision=0.05
    )
    assert sorted(np.ravel(report.board.charts[0].marks[-1].y)) == pytest.approx(sorted(data.y))
