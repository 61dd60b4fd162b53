import contextlib
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from latex2mathml.converter import convert
from scipy import stats

import pmc_core as pmc
from pmc_core.formula.bounds import parse_bounds
from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.latex import typeset

DATA = {"y": [1.0, 2, 4], "Dose (mg)": [0.0, 1, 2], "gap": [1, np.nan, 2], "who": ["a", "b", "c"]}


def value(text, *point, **options):
    return pmc.Target.from_formula(text, **options).logpdf([point])[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2/2", -4.5),
        ("−x**2 ÷ 2", -4.5),
        ("-x² · .5", -4.5),
        ("2^x^2", 512),
        ("2^-x", 0.125),
        ("x - 1 - 1", 1),
        ("12/x/2", 2),
        ("ln(θ) + 1e−1", np.log(3) + 0.1),
        ("e^lambda * π", np.exp(3) * np.pi),
        ("beta + gamma(beta)", 5),
        ("µ + μ", 6),
        ("where(0 < x <= 3 and x != 2, 1, -inf)", 1),
        ("where(x < 0 | x ≥ 4, 1, -∞)", -np.inf),
        ("(x > 1) + (x > 2) - (x > 5)", 2),
        ("m = 2*x  # twice\r\nm +\n 1\n-(m\n/ 2); x", 7),
        ("sum((y - b*Dose_mg)^2)", 6),
        ("sum(y - mean(y) + b)", 9),
    ],
)
def test_what_people_type(text, expected):
    assert value(text, 3, data=DATA) == pytest.approx(expected)
    assert convert(typeset(text)).startswith("<math")


SCIPY = {
    "normal": ("1, 2", stats.norm(1, 2)),
    "student": ("3, 1, 2", stats.t(3, 1, 2)),
    "cauchy": ("1, 2", stats.cauchy(1, 2)),
    "half_normal": ("2", stats.halfnorm(0, 2)),
    "half_cauchy": ("2", stats.halfcauchy(0, 2)),
    "lognormal": ("1, 2", stats.lognorm(2, 0, np.e)),
    "laplace": ("1, 2", stats.laplace(1, 2)),
    "logistic": ("1, 2", stats.logistic(1, 2)),
    "uniform": ("0.1, 2.1", stats.uniform(0.1, 2)),
    "exponential": ("2", stats.expon(0, 0.5)),
    "gamma": ("3, 2", stats.gamma(3, 0, 0.5)),
    "inv_gamma": ("3, 2", stats.invgamma(3, 0, 2)),
    "weibull": ("3, 2", stats.weibull_min(3, 0, 2)),
    "beta": ("3, 2", stats.beta(3, 2)),
    "poisson": ("2.5", stats.poisson(2.5)),
    "binomial": ("5, 0.3", stats.binom(5, 0.3)),
    "bernoulli": ("0.3", stats.bernoulli(0.3)),
    "bernoulli_logit": ("logit(0.3)", stats.bernoulli(0.3)),
    "neg_binomial": ("2, 3", stats.nbinom(3, 0.6)),
}


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_named_log_densities_against_scipy(name):
    (arguments, distribution), xs = SCIPY[name], np.array([-1, 0, 0.4, 1, 3, 7])
    expected = distribution.logpmf(xs) if hasattr(distribution.dist, "pmf") else distribution.logpdf(xs)
    found = [value(f"{name}({x}, {arguments}) + shift", 0) for x in xs]
    np.testing.assert_allclose(found, expected)


def test_data_may_hold_constants_and_odd_headers():
    assert value("sum(x₁ * s * b)", 2, data={"x₁": [1, 2], "s": 10}) == 60


def test_names_bounds_and_a_dataframe():
    target = pmc.Target.from_formula(
        "sum(normal_lpdf(y, b + e, σ))", data=pd.DataFrame(DATA), bounds={"σ": (0, None), "e": (0, 1)}
    )
    assert target.names == ("b", "e", "σ")
    np.testing.assert_allclose(
        target.logpdf([[1, 0.5, 2], [1, 2, 2]]), [stats.norm(1.5, 2).logpdf(DATA["y"]).sum(), -np.inf]
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2x", r"column 2.*write \*"),
        ("x +", "missing"),
        ("(x", "column 1.*never closed"),
        ("x)", "never opened"),
        ("0,5*x", "decimals"),
        ("x\nlgo(x)", "line 2, column 1.*Did you mean log"),
        ("normal(x, 1)", r"normal\(x, mean, sd\)"),
        ("log(normal(x, 0, 1))", "already"),
        ("np.exp(x)", "no parts"),
        ("__import__('os')", "no meaning"),
        ("eval(x)", "no function"),
        ("", "no log density"),
        ("y - x", r"inside sum"),
        ("sum(x)", "names no column"),
        ("sum(who*x)", "does not hold numbers"),
        ("Y^2", "Match its case"),
        ("3", "no parameter"),
        ("x + 9^9^9^9", "too large"),
        ("x * 1e999", "too large"),
        ("-a^2; a > b", "as a bound"),
        ("m <- 2*a; m", "not <-"),
        ("sum(normal(y, a, 1) + normal(a, 0, 9))", "once per row"),
        ("sum(normal(y, a, 1)) * normal(a, 0, 9)", "add them"),
        ("uniform(pi, 0, 1) + x", "constant"),
        ("(" * 900 + "x" + ")" * 900, "deeply"),
        ("-" * 3000 + "x", "deeply"),
        ("x^" * 900 + "x", "deeply"),
        ("x" * 10**6, "too long"),
        ("+".join(f"x{k}" for k in range(99)), "too many"),
    ],
    ids=lambda text: text[:20],
)
def test_errors_point_and_suggest(text, message):
    with pytest.raises(pmc.PmcError, match=message):
        pmc.Target.from_formula(text, data=DATA)


def test_the_caret_stands_under_the_error():
    with pytest.raises(pmc.PmcError) as error:
        pmc.Target.from_formula("x + 2 y")
    assert str(error.value).split("\n")[1:] == ["x + 2 y", "      ^"]


def test_the_longest_and_deepest_formulas_work():
    for text, expected in (
        ("+".join("x" * 2000), 2000),
        ("abs(" * 40 + "x" + ")" * 40, 1),
        ("/".join("x" * 2000), 1),
    ):
        assert value(text, 1) == expected and typeset(text)


def test_work_is_limited_and_memory_bounded():
    target = pmc.Target.from_formula("sum(normal(y, m, 1))", data={"y": np.zeros(50_000)})
    with pytest.raises(pmc.PmcError, match="points × rows"):
        pmc.fit(target)
    tracemalloc.start()
    target.logpdf(np.zeros(500))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6


def test_bounds_as_text():
    assert parse_bounds("s > 0; 0 ≤ p < 1, 3 > q\nr = -1:; t: (1, 2); s<9") == {
        "s": (0, 9),
        "p": (0, 1),
        "q": (None, 3),
        "r": (-1, None),
        "t": (1, 2),
    }
    for text in ("s", "s > t", "1 < s > 0"):
        with pytest.raises(pmc.PmcError, match="Cannot read"):
            parse_bounds(text)


EXPRESSIONS = st.recursive(
    st.sampled_from(["x", "2.0", "0.5", "3.0"]),
    lambda inner: (
        st.builds("{}{}{}".format, inner, st.sampled_from(["+", "-", "*", "/", "**"]), inner)
        | st.builds(str.format, st.sampled_from(["({})", "-{}", "abs({})"]), inner)
    ),
    max_leaves=8,
)


@settings(max_examples=300)
@given(EXPRESSIONS)
def test_precedence_is_pythons(text):
    try:
        expected = eval(text, {"x": 1.5})
        ours = value(f"0*x + ({text.replace('**', '^')})", 1.5)
    except (ArithmeticError, pmc.PmcError):
        return
    assert isinstance(expected, complex) or ours == pytest.approx(expected)


@pytest.mark.slow
@settings(max_examples=500)
@given(
    st.text(max_size=12)
    | st.lists(st.sampled_from([*"xy1.e()+-*^,<=&|;\n²σ_ ", "sum(", "normal(", "where("]), max_size=12).map(
        "".join
    )
)
def test_any_text_gives_a_number_or_a_refusal(text):
    with contextlib.suppress(pmc.PmcError):
        target = pmc.Target.from_formula(text, data=DATA)
        assert target.logpdf(np.ones((2, target.dim))).shape == (2,)
        assert convert(typeset(text))
