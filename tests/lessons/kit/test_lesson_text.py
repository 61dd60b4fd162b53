"""An error in a lesson.md fails here, with its file and line."""

import re

import pytest

from pmc_core import PmcError
from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.functions import ARGUMENTS, signature
from pmc_core.lessons.basics.adaptive.experiment import TOLERANCE, WIDE_SD
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.folder import folder_of
from pmc_core.lessons.kit.lesson_text import GLOSSARY, Guess, glossary, read_lesson_text
from pmc_core.lessons.kit.markdown import blocks, html
from pmc_core.lessons.kit.maths import check_latex
from pmc_core.lessons.pmc.modes.experiment import KEPT
from pmc_core.lessons.pmc.slow_motion.experiment import SLOW_PARTICLES
from pmc_core.mcmc.four_states import GAIN_DECAY
from pmc_core.problems import cir

SAMPLE = r"""# What happens?

The proposal is *wrong*
by $\delta$.

## Predict

Will more draws save it?

- [ ] Yes. *Only a little.*
- [x] No. *Each coordinate
  costs a factor.*

Run: close n=200000

## Try this

- Raise N.

## The maths

$$\mathrm{ESS}/N \to r^d$$

So it falls.

## Words

ESS, weight
"""


def check_maths(path):
    for block in blocks(path):
        formulas = block.formulas()
        if block.kind != "maths" and len(re.findall(r"(?<!\\)\$", block.text)) != 2 * len(formulas):
            raise block.error("a $ is never closed, or $$ maths $$ lacks a blank line before it.")
        for latex in formulas:
            try:
                check_latex(latex)
            except PmcError as error:
                raise block.error(str(error)) from None


def read(tmp_path, text, newline="\n"):
    path, lesson = tmp_path / "lesson.md", LESSONS["dimension"]
    path.write_text(text, encoding="utf-8", newline=newline)
    words = read_lesson_text(path, lesson.settings(), lesson.presets)
    check_maths(path)
    return words


@pytest.mark.parametrize("name", LESSONS)
def test_every_lessons_maths_is_sound(name):
    check_maths(folder_of(name) / "lesson.md")
    assert "<math" in html(LESSONS[name].notes()["The maths"])


def test_the_glossary_holds_only_words_in_use():
    check_maths(GLOSSARY)
    assert set(glossary()) == {term for lesson in LESSONS.values() for term in lesson.terms}


@pytest.mark.parametrize(("start", "newline"), [("", "\n"), ("\ufeff", "\r\n")])
def test_the_form(tmp_path, start, newline):
    words = read(tmp_path, start + SAMPLE, newline)
    assert (words.question, words.intro) == ("What happens?", r"The proposal is *wrong* by $\delta$.")
    assert words.prediction.guesses == [
        Guess("Yes.", "Only a little.", False),
        Guess("No.", "Each coordinate costs a factor.", True),
    ]
    assert words.prediction.changes == {"centre": 0, "scale": 1.1, "dimension": 60, "n": 200_000}
    assert words.maths == [("", r"\mathrm{ESS}/N \to r^d"), ("So it falls.", "")]
    assert (words.try_this, words.terms) == (["Raise N."], ["ESS", "weight"])


@pytest.mark.parametrize(
    ("right", "wrong", "line", "cause"),
    [
        ("# What happens?", "What happens?", 1, "starts with its question"),
        ("## Try this\n\n- Raise N.\n", "", 25, "Try this is missing"),
        ("## Try this", "## Try it", 16, "the sections are"),
        ("- Raise N.", "Raise N.", 18, "does not belong"),
        ("- Raise N.", "1. Raise N.", 18, "plain bullets"),
        ("- Raise N.", "- Raise N.\n  - A lot.", 19, "plain bullets"),
        ("n=200000", "dots=5", 14, "no setting 'dots'"),
        ("n=200000", "n=many", 14, "must be a number"),
        ("n=200000", 'n="5', 14, "quotation"),
        ("Run: close", "Run: near", 14, "Unknown preset"),
        ("Run: close n=200000", "", 6, "one paragraph Run"),
        ("[x]", "[ ]", 6, "one choice marked"),
        (" *Only a little.*", "", 10, "reply"),
        ("- [ ] Yes. *Only a little.*\n", "", 6, "among others"),
        ("[ ] Yes", "Yes", 10, "a choice starts with"),
        (r"\mathrm{ESS}", r"\mathrm{ESS", 22, "unmatched"),
        (r"\mathrm", r"\mathrn", 22, r"no command \\mathrn"),
        ("r^d", "r^", 22, "cannot be read"),
        (r"$\delta$", r"$\delt$", 3, "no command"),
        (r"$\delta$", r"$\delta", 3, "never closed"),
        ("ESS, weight", "ESS, wieght", 28, "'wieght' is not a heading"),
    ],
)
def test_an_error_names_its_file_and_line(tmp_path, right, wrong, line, cause):
    with pytest.raises(PmcError, match=rf"lesson\.md, line {line}: .*{cause}"):
        read(tmp_path, SAMPLE.replace(right, wrong))


def test_raw_html_stays_text():
    assert "<script" not in html("<script>alert(1)</script> and <script>")
    markup = html(r"$\text{<script>} \href{javascript:x}{y}$")
    assert "<script" not in markup and "javascript" not in markup and "&lt;script" in markup


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("slow-motion", [f"{SLOW_PARTICLES} particles"]),
        ("modes", [f"{KEPT:.0%} of its true mass"]),
        ("adaptive", [f"> {TOLERANCE}", f"below {WIDE_SD:g}.", f"t^{{-{GAIN_DECAY}}}"]),
        (
            "put",
            [
                f"{cir.STEPS} Euler",
                f"k = {cir.REVERSION}, a = {cir.LEVEL} and σ = {cir.VOLATILITY}",
                f"from {cir.START}",
            ],
        ),
        ("your-problem", [*map(signature, DISTRIBUTIONS), *(f" {name}" for name in ARGUMENTS)]),
    ],
)
def test_constants_in_the_text_match_the_code(name, phrases):
    text = " ".join(block.text for block in blocks(folder_of(name) / "lesson.md"))
    assert [phrase for phrase in phrases if phrase not in text] == []
