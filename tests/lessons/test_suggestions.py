"""Starting models made from a table, and what the page says of a fit."""

import numpy as np
import pandas as pd
import pytest

import pmc_core as pmc
from pmc_core.lessons import run_lesson
from pmc_core.lessons.kit.own_data import table_of
from pmc_core.lessons.typed_models.suggestions import columns_of, responses, suggestions
from pmc_core.lessons.your_problem.charts import draw
from tests.lessons.outcomes import outcome

RNG, N = np.random.default_rng(0), 40
X, GROUP = RNG.uniform(0, 10, N), np.resize(["p", "q", "r", "s"], N)
TABLES = {
    "huge and tiny": {"x": 1e9 + X, "y": 1e-12 * (X + RNG.normal(size=N))},
    "counts": {"g": GROUP, "y": RNG.poisson(3, N)},
    "answers": {"x": X - 5, "y": np.where(RNG.random(N) < X / 10, "Yes", "no")},
    "names of our own": {"a": X, "sigma": RNG.normal(size=N), "mu": GROUP, "b": X + RNG.normal(size=N)},
    "dates and gaps": {
        "when": pd.date_range("2020-01-01", periods=N, freq="MS").astype(str),
        "site_id": np.resize([3, 7], N),
        "y": np.where(X > 9, np.nan, X),
    },
    "out of n": {"deaths": RNG.binomial(20, X / 11), "dose": X, "n": np.full(N, 20)},
    "one column": {"y": X},
    "free text and a constant": {"remark": [f"note {k}" for k in range(N)], "c": np.ones(N), "y": X},
}


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLES)
def test_each_suggestion_is_a_proper_model_that_is_trusted(name):
    data = pd.DataFrame(TABLES[name]).to_csv(index=False)
    columns = columns_of(table_of(data))
    for formula in suggestions(columns, responses(columns)[0]).values():
        found = outcome("your-problem", formula=formula, bounds="", data=data, precision=0.02)
        assert found.verdict.trusted and not found.new.fit.evidence_doubt, formula
        assert draw(found).screens[0][0].title == "The data and the fit"


@pytest.mark.slow
def test_the_priors_leave_the_slope_to_the_data():
    table = TABLES["huge and tiny"]
    formula = suggestions(columns_of(table), "y")["By x"]
    sample = run_lesson("your-problem", formula=formula, data=pd.DataFrame(table).to_csv(index=False)).sample
    slope = sample.names.index("b")
    assert abs(sample.mean()[slope] - np.polyfit(X, table["y"], 1)[0]) < 0.1 * sample.std()[slope]


@pytest.mark.slow
def test_the_bands_cover_as_they_say():
    x = np.linspace(0, 1, 600)
    data = pd.DataFrame({"x": x, "y": np.random.default_rng(1).normal(2 * x, 0.5)}).to_csv(index=False)
    (found,) = outcome("your-problem/straight-line", data=data).new.predictions
    low, high = np.quantile(found.replicated, [0.05, 0.95], axis=0)
    assert np.mean((low < found.observed) & (found.observed < high)) == pytest.approx(0.9, abs=0.04)
    assert found.fitted[:, 300].std() == pytest.approx(0.5 / np.sqrt(600), rel=0.15)


def test_a_few_codes_are_offered_as_groups_too():
    offered = suggestions(columns_of({"treatment": np.resize([1, 2, 3], N), "x": X, "y": X**2}), "y")
    assert "b*(treatment - " in offered["By treatment"]
    assert "a[treatment]" in offered["By treatment as groups"] and "By x as groups" not in offered


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        ([f"01/{month:02}/2022" for month in range(1, 5)] * 2, "unclear dates"),
        (
            ["2022-01-05", "tbc", "2022-01-05", "2022-01-07"] + ["2022-01-07"] * 4,
            "dates, except in data row 2",
        ),
        ([1, 2, "x", 1, 2, 1, 2, 1], "numbers, except in data row 3"),
        (["control", 10, 20, 40] * 2, "groups"),
    ],
)
def test_a_column_that_is_almost_dates_or_numbers_is_not_offered_as_groups(cells, kind):
    columns = columns_of({"c": cells, "y": X[:8]})
    assert columns[0].kind.startswith(kind) and ("By c" in suggestions(columns, "y")) == (kind == "groups")


def test_two_columns_of_dates_are_each_centred():
    sown = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(N), unit="D")
    data = {"sown": sown, "cut": sown + pd.to_timedelta(300 + X.round(), unit="D"), "y": X}
    target = pmc.Target.from_formula(suggestions(columns_of(data), "y")["By sown, cut"], data=data)
    point = [[float(name == "b_cut") for name in target.names]]
    (centred,) = target.program.evaluate(np.array(point), target.program.likelihoods[0].arguments[:1])
    assert abs(centred.mean()) < 0.1 * centred.std()
