import pytest
from hypothesis import given
from hypothesis import strategies as st

from pmc_core import PmcError
from pmc_core.lessons import run_lesson
from pmc_core.problems import LABELS, named_problem
from pmc_core.problems.kernel_specs import kernels_text, parse_kernels


@pytest.mark.parametrize("name", LABELS)
def test_kernels_survive_their_text_form(name):
    text = kernels_text(parse_kernels(named_problem(name).kernels))
    assert kernels_text(parse_kernels(text)) == text


@pytest.mark.parametrize(
    "text",
    [
        "a: gaussian walk scale=2\nb: cauchy independent",
        "a: gaussian walk scale=2;\r\n\r\nb: cauchy independent;\r\n",
        "a:\n  gaussian walk\n  scale=2\nb: cauchy\n  independent",
    ],
)
def test_kernels_may_be_one_to_a_line_or_run_over_several(text):
    assert parse_kernels(text) == parse_kernels("a: gaussian walk scale=2; b: cauchy independent")


def test_kernels_on_their_own_lines_need_no_names():
    specs = parse_kernels("gaussian walk scale=2\ncauchy walk\nfar: student independent\ngaussian walk")
    assert [spec.name for spec in specs] == ["kernel 1", "kernel 2", "far", "kernel 4"]


@given(
    st.lists(
        st.sampled_from(
            ["a:", "gaussian walk", "student", ";", "scale=", "df=", "1", "-2", ",", "nan", " ", "1/0"]
        )
    )
)
def test_mangled_kernels_are_read_or_refused(pieces):
    try:
        assert len(parse_kernels("".join(pieces))) != 1
    except PmcError as error:
        assert "ernel" in str(error)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"n": 10**9}, "200,000"),
        ({"iterations": "many"}, "Iterations"),
        ({"n": 200_000, "iterations": 1000}, "too large"),
        ({"n": 50_000, "weighting": "double-rao-blackwell"}, "quadratic"),
        ({"alpha": "0.5, 0.6, 0.1"}, "off the simplex"),
        ({"alpha": "0.5, 0.5"}, "3 entries"),
        ({"kernels": "a: gaussian walk scale=1,2,3; b: cauchy walk"}, "dimension 2"),
        ({"kernels": "a: gaussian walk corr=1; b: cauchy walk"}, "positive definite"),
        ({"kernels": "a: gaussian walk"}, "2 to 10"),
        ({"target": "douc-3", "face": "1, 2, 11"}, "only 10"),
        ({"particles": 3}, "no setting"),
    ],
)
def test_refusals_name_the_cause(settings, cause):
    with pytest.raises(PmcError, match=cause):
        run_lesson("playground", **settings)


def test_the_papers_largest_example_is_within_the_limits():
    from pmc_core.lessons.pmc.front.experiment import FrontSettings

    setup = FrontSettings(target="douc-2", n=50_000, iterations=500).setup()
    assert setup.limit(runs=2) is None
