"""Text that can mean two things is refused, a likely mistake is named, and sound models get no note."""

import re

import numpy as np
import pytest

import pmc_core as pmc
from pmc_core.formula.latex import typeset
from pmc_core.lessons.kit.maths import check_latex
from tests.formula.densities import at, model, normal

DATA = {
    "wait": [30.0, 12, 45, 28],
    "done": [1, 0, 1, 1],
    "ill": [0, 0, 1, 1],
    "pen": [1, 2, 3, 1],
    "site": list("ppqq"),
    "Dose_mg": [1.0, 2, 4, 8],
    "y": [1.0, 3, 2, 5],
}
Y = DATA["y"]


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("wait | done == 1 ~ exponential(r)", r"censor.*sum\(where"),
        ("wait | cens(1 - done) ~ exponential(r)", "censor"),
        ("ill | pen == 1 ~ bernoulli(p)", "given"),
        ("done | trials(pen) ~ binomial(pen, p)", r"binomial\(n, p\)"),
        ("Surv(wait, done) ~ exponential(r)", "censored"),
        ("y ~ normal(a + (1|pen), s)", r"u\[pen\] ~ normal"),
        ("y ~ normal(a + (1||site), s)", r"u\[site\]"),
        ("y ~ normal(a + (1 + Dose_mg | site), s)", r"u\[site\]\*Dose_mg"),
        ("y ~ normal(a + (done | ill), s)", r"u\[ill\]\*done"),
        ("m = a + b*(Dose_mg | pen)\ny ~ normal(m, s)", r"u\[pen\]"),
        ("y ~ normal(a + 1|pen, s)", r"a\[pen\]"),
        ("y ~ normal(a | pen, s)", r"a\[pen\]"),
        ("sum(exponential_lpdf(wait | r))", "write a comma"),
        ("y ~ normal(b*(pen == 1 | 3), s)", "each comparison in full"),
        ("y ~ normal(b*(pen == 1 or 3), s)", "each comparison in full"),
        ("y ~ normal(b*(done == TRUE), s)", "TRUE and yes are 1"),
        ("y ~ normal(a + b*pen == 1, s)", r"all of a \+ \(b \* pen\).*in brackets"),
        ("y ~ normal(b*done != 0, s)", "in brackets"),
        ("y ~ normal(where(done != T, a, b), s)", "T is no column"),
        ("y ~ normal(where(done, TRUE, a), s)", "Write 1"),
        ("y ~ normal(a + factor(pen), s)", r"a\[g\]"),
        ("y ~ normal(a + b*dosage, s); b ~ normal(0, 1)", "no column dosage, and it has no prior.*Dose_mg"),
        ("y ~ normal(a, sigma); sigam ~ half_normal(10)", "sigam .* used nowhere.*Did you mean sigma"),
        ("y ~ normal(alpha[site], 1); alpah[site] ~ normal(0, 1)", "Did you mean alpha"),
        ("y ~ normal(a, 1); Dose_mg > 2", "Dose_mg is no parameter"),
        ("-a^2; a > 1; a < 0", "no room"),
        ("m <- 3; -m^2", "not <-"),
    ],
)
def test_what_can_mean_two_things_is_refused(text, cure):
    with pytest.raises(pmc.PmcError, match=cure):
        model(text, DATA)


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("b*(done | ill)", [2, 0, 2, 2]),
        ("b*((pen == 2) | (pen == 3))", [0, 2, 2, 0]),
        ("b + (pen == 2 || pen == 3)", [2, 3, 3, 2]),
        ("where(pen == 2 | ill, b, 0)", [0, 2, 2, 2]),
        ("b + (done or ill)", [3, 2, 3, 3]),
        ("where(b == 0, 1, b)", 2),
    ],
)
def test_a_plain_condition_is_still_one(term, expected):
    assert at(model(f"y ~ normal({term}, 1)", DATA), b=2) == pytest.approx(normal(Y, expected, 1))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("y ~ normal(a + b*pen + e*done, 1)", "Euler's number"),
        ("y ~ normal(a + e, 1)", "Euler's number"),
        ("y ~ normal(a + pi*done, 1)", "constant 3.141"),
        ("y ~ normal(a + b*log(dosage), 1)", "dosage is no column and has no prior.*Dose_mg"),
        ("y ~ normal(a, sigma); noise ~ half_normal(1)", "noise has a prior but is used nowhere"),
    ],
)
def test_a_doubtful_name_is_noted(text, note):
    assert re.search(note, " ".join(model(text, DATA).notes))


@pytest.mark.parametrize(
    "text",
    [
        "y ~ normal(a*e^(-k*pen), s)",
        "y ~ normal(a*sin(2*pi*pen/12), s)",
        "y ~ normal(a + e*done, 1); e ~ normal(0, 1)",
        "y ~ normal(intercept + slope*pen, sigma)",
        "y ~ normal(a + b_dose*Dose_mg, s); next ~ normal(a + 9*b_dose, s)",
    ],
)
def test_a_sound_model_gets_no_note(text):
    assert model(text, DATA).notes == ()


@pytest.mark.parametrize(
    ("text", "line", "column"),
    [
        ("y ~ normal(a, s\na ~ normal(0, 1)\ns ~ half_normal(1)", 1, 11),
        ("a ~ normal(0, 1)\ny ~ normal(exp(a, s)  # a note\n\ns ~ half_normal(1)", 2, 11),
        ("m = (a + b\ny ~ normal(m, 1)", 1, 5),
        ("y ~ normal(a, s; a ~ normal(0, 1)", 1, 11),
        ("y ~ normal(a[site], s\na[site] ~ normal(0, 1))", 1, 11),
        ("sum(normal(y, a, 1)\n-a^2/2\nnormal(a, 0, 1)", 1, 4),
        ("y ~ normal(a,\na ~ normal(0, 1)", 1, 11),
    ],
)
def test_a_missing_bracket_is_blamed_where_it_opens(text, line, column):
    with pytest.raises(pmc.PmcError, match=f"line {line}, column {column} .*never closed"):
        model(text, DATA)


def test_a_mistake_inside_a_bracket_that_spans_lines_is_still_named():
    with pytest.raises(pmc.PmcError, match=r"line 2, column 5 .*operator is missing"):
        model("y ~ normal(a +\n  2 b, 1)", DATA)


@pytest.mark.parametrize(
    ("text", "bounds", "expected"),
    [
        ("-s; s > 0", None, [0, np.inf]),
        ("-s", "s > 0", [0, np.inf]),
        ("0 ≤ s\n-s", "s < 2", [0, 2]),
        ("m = s/2\n-1 < s < 1e2\n-2*m", None, [-1, 100]),
        ("-s; s > 0 and 3 > s", {"s": (None, 5)}, [0, 3]),
    ],
)
def test_bounds_can_be_written_as_the_docs_write_them(text, bounds, expected):
    target = model(text, None, bounds=bounds)
    assert target.bounds.tolist() == [expected] and at(target, s=0.5) == -0.5
    check_latex(typeset(text))
