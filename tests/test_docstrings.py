"""Every public name has numpydoc with an example that runs, real types, and an entry in the reference."""

import doctest
import inspect
from typing import Any

import numpy as np
import pytest
from numpydoc.validate import validate

import pmc_core as pmc
from tests.reference import PAGE, PUBLIC, reference

# These ask for a summary on a line of its own, an extended summary, See Also, and Python's own type names.
STYLE = {"GL01", "ES01", "SA01", "PR06"}
# The package builds these itself, or they have no constructor of their own.
NOT_BUILT = {"Distribution", "Fit", "PmcError", "PmcWarning", "Run", "StateSpaceModel"}


def faults(path):
    return [(code, text) for code, text in validate(path)["errors"] if code not in STYLE]


@pytest.mark.parametrize("name", PUBLIC)
def test_the_form_is_numpydoc(name):
    assert [
        fault for fault in faults(f"pmc_core.{name}") if not (name in NOT_BUILT and fault[0] == "PR01")
    ] == []


def test_that_check_can_fail():
    assert {"PR01", "RT01", "EX01"} <= {code for code, _ in faults("pmc_core.arrays.softmax")}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pmc_core.PmcWarning")
@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(
        inspect.getdoc(PUBLIC[name]), {"pmc": pmc, "np": np}, name, None, 0
    )
    result = doctest.DocTestRunner().run(test)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - NOT_BUILT))
def test_no_parameter_is_untyped(name):
    named = [
        each for each in inspect.signature(PUBLIC[name]).parameters.values() if each.kind != each.VAR_KEYWORD
    ]
    assert [each.name for each in named if each.annotation in (Any, each.empty)] == []


def test_the_reference_is_current():
    assert PAGE.read_text(encoding="utf-8") == reference(), "run python -m tests.reference"
