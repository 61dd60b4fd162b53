import pytest

import pmc_core as pmc
from pmc_core.formula.latex import typeset

DATA = {"x": [0.0, 1, 2], "y": [1.0, 3, 4]}
VALUES = {"a": 1.3, "b": 0.7, "c": 2.1, "s": 0.4, "p": 0.3, "u": -0.6}
REST = "\nsum(normal(y, m, s))\nnormal(b, 0, 10)"
MIXTURE = "\ng = log(1 - p) + normal(u, 3, 1)\nlogaddexp(f, g)"


def value(text):
    target = pmc.Target.from_formula(text, data=DATA)
    return target.logpdf([[VALUES[name] for name in target.names]])[0]


@pytest.mark.parametrize(
    ("broken", "whole"),
    [
        ("m = a*x\n    + b", "m = a*x + b"),
        ("m = a*x\r\n\t− b", "m = a*x - b"),
        ("m = a*x\n -b", "m = a*x - b"),
        ("m = a*x  # slope\n\n  # and then\n  + b\n  - c*x^2", "m = a*x + b - c*x^2"),
        ("m = a*x\n  + b\n-log(s)", "m = a*x + b; -log(s)"),
        ("m = a*x +\nb", "m = a*x + b"),
        ("m = a*x -  # less\n  # the offset\n  b", "m = a*x - b"),
        ("m = a*x \\\n+ b", "m = a*x + b"),
        ("m = (a*x\n# offset\n+ b\n)", "m = a*x + b"),
        ("m = b + a\n* x", "m = b + a*x"),
        ("m = b + x\n   / a\n   ^ 2", "m = b + x/a^2"),
        ("m = x > a\n  - b", "m = x > a - b"),
        ("k = 2; m = k*x\n  + b", "m = 2*x + b"),
        ("m = a*x\n-a^2\n  / 2", "m = a*x; -a^2/2"),
    ],
)
def test_a_continued_line_means_what_one_line_does(broken, whole):
    assert value(broken + REST) == pytest.approx(value(whole + REST))


def test_a_mixtures_component_may_be_continued():
    whole = "f = log(p) + normal(u, 0, 1)" + MIXTURE
    broken = whole.replace("log(p) +", "log(p)\n  +")
    assert (value(broken), typeset(broken)) == (value(whole), typeset(whole))


@pytest.mark.parametrize(
    "text",
    [
        "k = 2\n-u^2/2",
        "k = 2\n   - u^2/2\n   + u",
        "m = 2*u\n    -m^2/2",
        "m = 2*a\n-u^2/2\n-m^2/2",
        "m = a - u^2\n- u^2/2\n- m^2/2",
        "m = a*x + b\n-log(s)" + REST,
        "m = a*x + b\n- log(s)" + REST,
        "m = a*x + b\n-s/10" + REST,
        "m = a*x + b\n+ normal(a, 0, 10)" + REST,
        "m = a*x + b\n-sum((y - m)^2)\n  - log(s)",
        "m = a*x + b\n    -log(s)\n    sum(normal(y, m, s))",
        "m = a*x;\n  + b" + REST,
        "m = a*x\n(-b)" + REST,
        "prior = normal(a, 0, 1)\n+ normal(b, 0, 1)\nprior - a",
        "normal(a, 0, s)\n    - log(s)\n+ a",
    ],
)
def test_a_signed_term_stays_a_term(text):
    assert value(text) == pytest.approx(value(text.replace("\n", ";")))


@pytest.mark.parametrize(
    "text",
    [
        "m = a*x\n+ b" + REST,
        "m = a*x\n- b" + REST,
        "m = a*x\n-b" + REST,
        "m = a*x\n-1" + REST,
        "m = a*x\n+ b^2" + REST,
        "m = a*x\n- log(b)" + REST,
        "m = x\n-mean(x)" + REST,
        "m = a*x\n   -log(s)" + REST,
        "m = a*x\n   + normal(a, 0, 1)" + REST,
        "m = a*x\n   + b\n   sum(normal(y, m, s))",
        "f = log(p)\n+ normal(u, 0, 1)" + MIXTURE,
    ],
)
def test_a_line_that_could_be_either_is_refused(text):
    with pytest.raises(pmc.PmcError, match=r"line 2, .*may continue the definition"):
        value(text)


@pytest.mark.parametrize("text", ["a; * b", "* a", "a\n// remark", "m = a\n-"])
def test_an_operator_with_nothing_to_join_is_refused(text):
    with pytest.raises(pmc.PmcError, match="a number or a name is missing"):
        value(text)


def test_a_jacobian_below_its_definition_stays_a_term():
    assert value("s = exp(u)\n+ u\ngamma(s, 3, 1)") == value("s = exp(u)\ngamma(s, 3, 1) + u")
