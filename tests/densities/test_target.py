import math

import numpy as np
import pytest

import pmc_core as pmc

POINTS = np.linspace(-2, 2, 10)[:, None]


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_nan_and_infinity_are_counted_and_placed(bad):
    target = pmc.Target(lambda x: np.where(x[:, 0] > 1, bad, 0.0), 1, names=["θ"])
    with pytest.raises(pmc.PmcError, match=r"3 of 10 points.*θ = 1\.111"):
        target.logpdf(POINTS)


@pytest.mark.parametrize("logpdf", [lambda x: 0.0, lambda x: np.zeros((2, len(x))), lambda x: -math.exp(x)])
def test_a_function_of_one_point_is_told_what_to_do(logpdf):
    with pytest.raises(pmc.PmcError, match=r"shape \(10,\).*vectorized=False"):
        pmc.Target(logpdf, 1).logpdf(POINTS)


def test_one_point_at_a_time():
    target = pmc.Target(lambda x: -math.exp(x[0]), 1, vectorized=False)
    np.testing.assert_allclose(target.logpdf(POINTS), -np.exp(POINTS[:, 0]))


def test_the_function_is_never_called_outside_its_bounds():
    target = pmc.Target(lambda x: math.log(x[0]), 1, bounds=[(0, None)], vectorized=False)
    assert list(target.logpdf([[-1.0], [0.0], [1.0]])) == [-np.inf, -np.inf, 0]


def test_a_function_that_writes_to_its_argument_does_no_harm():
    def logpdf(x):
        x -= 1
        return x[:, 0]

    points = POINTS.copy()
    pmc.Target(logpdf, 1).logpdf(points)
    np.testing.assert_array_equal(points, POINTS)


@pytest.mark.parametrize(
    "options", [{"bounds": [(1, 0)]}, {"bounds": [(0, 1), (0, 1)]}, {"names": ["a", "b"]}]
)
def test_bad_bounds_and_names(options):
    with pytest.raises(pmc.PmcError, match=next(iter(options))):
        pmc.Target(lambda x: x[:, 0], 1, **options)
