import re
from xml.etree.ElementTree import fromstring

import pytest

from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.maths import check_latex, mathml, plain_maths


def cells(latex):
    check_latex(latex)
    table = fromstring(mathml(latex)).find(".//{*}mtable")
    return [["".join(cell.itertext()) for cell in row] for row in table]


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\begin{aligned} a &= b \\ c &= d \end{aligned}", [["a", "=b"], ["c", "=d"]]),
        (r"\begin{aligned}[t] [a] &= b \\[4pt] &= d \\ \end{aligned}", [["[a]", "=b"], ["", "=d"]]),
        (r"\begin{gathered} a \\ b \end{gathered}", [["a"], ["b"]]),
        (r"\begin{alignedat}{2} a &= b & c &= d \end{alignedat}", [["a", "=b", "c", "=d"]]),
        (r"\begin{eqnarray*} a &=& b \nonumber \end{eqnarray*}", [["a", "=", "b"]]),
        (r"\begin{equation}\label{e}\begin{split} a &= b \end{split}\end{equation}", [["a", "=b"]]),
        (r"\begin{align} a &= b \\ c &= d \tag{7} \end{align}", [["a", "=b", "(1)"], ["c", "=d(7)"]]),
        (r"\begin{dcases} {c} & \text{if$x$} \\ 0 & \end{dcases}", [["c", "ifx"], ["0", ""]]),
        (r"\begin{array}{|l|r|} \hline 1 & 2 \\ \hline \end{array}", [["1", "2"]]),
        ("a % a comment with a {\n" r"\\ b", [["a"], ["b"]]),
    ],
)
def test_rows_and_columns(latex, expected):
    assert cells(latex) == expected


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\mathbb R \mathbb{E} \mathbb 1 \mathbb{PQ}", "ℝ𝔼𝟙ℙℚ"),
        (r"\boldsymbol\theta \bm{\Sigma} \boldsymbol{\epsilon\nabla}", "𝜽𝚺𝝐𝛁"),
        (r"\mathbf 1 \mathbf{x_i} {\bf v}", "𝟏𝐱𝐢𝐯"),
        (r"\mathcal N \mathcal L \mathfrak C \mathsf T \mathtt a \mathit{th}", "𝒩ℒℭ𝖳𝚊𝑡ℎ"),
        (r"a \not= b \big\{ \text{5\%_5%} \&", "a≠b{5%_5%&"),
        (r"x \sim \binom{n}{k}^2", "x∼(nk)2"),
    ],
)
def test_a_font_is_in_the_characters(latex, expected):
    check_latex(latex)
    assert plain_maths(latex) == expected


def test_nothing_is_left_that_mathml_core_lacks():
    extras = (
        r"\boxed{x} \cancel{y} \textbf{z} \mathrm{d} a\!b \mathop{\mathrm{KL}} \class{k}{\style{top:0}{x}}"
    )
    for latex in [extras, *(latex for lesson in LESSONS.values() for _, latex in lesson.maths if latex)]:
        assert not re.search(r'menclose|mathvariant="(?!normal)|mathspace|class=|top:0"', mathml(latex))
    assert 'mathvariant="normal">d<' in mathml(extras) and "font-weight:bold" in mathml(extras)


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\begin{tikzcd} a \end{tikzcd}", "no environment tikzcd"),
        (r"\begin{aligned} a \end{gathered}", "matches no"),
        (r"\begin{aligned} a", "with no"),
        (r"a &= b", "separates no columns"),
        (r"\begin{array}{p{2cm}} a \end{array}", "only l, c and r"),
        (r"\frac{1}", "lacks one of its parts"),
        (r"\def\a#1{{#1#1}}" + r"\a{" * 40 + "x" + "}" * 40, "at most 500 times"),
    ],
)
def test_maths_that_cannot_be_set_is_refused(latex, cause):
    with pytest.raises(PmcError, match=cause):
        check_latex(latex)


@pytest.mark.parametrize(
    ("latex", "is_tight"),
    [(r"\exp(-x)", True), (r"a \le -b", True), ("(a, -b)", True), ("a - b", False), ("(a) - b", False)],
)
def test_a_minus_is_spaced_only_between_two_operands(latex, is_tight):
    (minus,) = (each for each in fromstring(mathml(latex)).iter() if each.text == "−")
    assert (minus.get("rspace") == "0") == is_tight


def test_the_symbols_in_a_cell_do_not_inherit_its_right_alignment():
    cell = fromstring(mathml(r"\begin{aligned} a + b &= c \end{aligned}")).find(".//{*}mtd")
    assert "-webkit-right" in cell.get("style")
    assert [each.get("style") for each in cell] == ["text-align:left"]
