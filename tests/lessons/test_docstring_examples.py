import doctest

import pytest

from pmc_core import jump_states
from pmc_core.lessons import run_lesson


@pytest.mark.parametrize("function", [run_lesson, jump_states])
def test_the_example_runs_as_written(function):
    (example,) = doctest.DocTestFinder().find(function)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
