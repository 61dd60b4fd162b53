import pytest
from scipy import special, stats

import pmc_core as pmc

DATA = {"y": [1.0, 0, 4]}


@pytest.mark.parametrize(
    "text",
    [
        "poisson(n, 3)",
        "poisson_lpmf(2*n + 1, 3)",
        "binomial(n, 10, 0.5)",
        "bernoulli(n, 0.5)",
        "bernoulli_logit(n, a)",
        "neg_binomial(n, 2, 3)",
        "k = exp(n); j = k + 1; poisson(j, 3)",
        "sum(poisson(n, y))",
        "sum(poisson(y + floor(a) + n, 3))",
        "poisson(where(a > 0, n, 1), 3)",
    ],
)
def test_a_parameter_cannot_be_a_count(text):
    with pytest.raises(pmc.PmcError, match=r"n is (part of )?a count.*parameters must be continuous"):
        pmc.Target.from_formula(text, data=DATA)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("poisson(floor(n), 3)", stats.poisson(3).logpmf(4)),
        ("k = 2*ceil(n); poisson(k - 1, 3)", stats.poisson(3).logpmf(9)),
        ("bernoulli(n > 0, 0.3)", stats.bernoulli(0.3).logpmf(1)),
        ("poisson(where(n, 2, 5), 3)", stats.poisson(3).logpmf(2)),
        ("sum(poisson(y, n))", stats.poisson(4.5).logpmf(DATA["y"]).sum()),
        ("neg_binomial(2, 4.5, n)", stats.nbinom(4.5, 0.5).logpmf(2)),
        ("binomial(2, n, 0.5)", special.xlogy(1, special.binom(4.5, 2) * 0.5**4.5)),
    ],
)
def test_steps_rates_and_trials_may_depend_on_a_parameter(text, expected):
    assert pmc.Target.from_formula(text, data=DATA).logpdf([4.5])[0] == pytest.approx(expected)


def test_a_misspelt_column_of_counts_is_blamed_first():
    with pytest.raises(pmc.PmcError, match="Match its case"):
        pmc.Target.from_formula("sum(poisson(Y, a*x))", data=DATA | {"x": [1, 2, 3]})
