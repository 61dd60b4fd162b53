"""What a user's log density is given, and what it may return."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import pmc_core as pmc

POINTS = np.linspace(-2, 2, 10)[:, None]
both_ways = pytest.mark.parametrize("vectorized", [True, False])


def quadratic(x, centre=0.0, *, scale=1.0):
    return -((x[..., 0] - centre) ** 2) / scale


@both_ways
@pytest.mark.parametrize("args", [(3,), [3]])
def test_args_and_kwargs_are_passed_on(vectorized, args):
    target = pmc.Target(quadratic, 1, args, {"scale": 2}, vectorized=vectorized)
    np.testing.assert_allclose(target.logpdf(POINTS), -((POINTS[:, 0] - 3) ** 2) / 2)
    np.testing.assert_allclose(target.unchecked_logpdf(POINTS), target.logpdf(POINTS))


@both_ways
@pytest.mark.parametrize("holder", [dict, pd.DataFrame])
def test_a_function_that_writes_to_its_data_does_no_harm(vectorized, holder):
    def logpdf(x, y, table):
        y += 1
        table["z"] += 1
        return x[..., 0] + y[0] + table["z"][0]

    y, table = np.zeros(1), holder({"z": np.zeros(1)})
    target = pmc.Target(logpdf, 1, args=(y,), kwargs={"table": table}, vectorized=vectorized)
    for _ in range(2):
        np.testing.assert_allclose(target.logpdf(POINTS), POINTS[:, 0] + 2)
    assert y[0] == table["z"][0] == 0


def test_read_only_data_and_other_objects_are_not_copied():
    def logpdf(x, data, calls):
        calls.append(data)
        return x[:, 0]

    data, calls = np.zeros(3), []
    data.flags.writeable = False
    target = pmc.Target(logpdf, 1, args=(data, calls))
    target.logpdf(POINTS), target.logpdf(POINTS)
    assert [given is data for given in calls] == [True, True]


@pytest.mark.parametrize(
    "options", [{"args": np.zeros(3)}, {"args": "ab"}, {"kwargs": [1]}, {"kwargs": {1: 2}}]
)
def test_bad_args_and_kwargs(options):
    with pytest.raises(pmc.PmcError, match=f"^{next(iter(options))} must"):
        pmc.Target(quadratic, 1, **options)


@both_ways
@pytest.mark.parametrize(
    ("logpdf", "options"),
    [
        (lambda x, data: 0, {}),
        (lambda x, *, data: 0, {}),
        (lambda x: 0, {"args": (1,)}),
        (lambda x: 0, {"kwargs": {"data": 1}}),
    ],
)
def test_the_wrong_number_of_arguments_points_to_args(vectorized, logpdf, options):
    with pytest.raises(pmc.PmcError, match="args="):
        pmc.fit(pmc.Target(logpdf, 1, vectorized=vectorized, **options), n_evaluations=500, seed=0)


@both_ways
@pytest.mark.parametrize("n", [1, 2, 3, 10])
@pytest.mark.parametrize("method", ["logpdf", "unchecked_logpdf"])
@pytest.mark.parametrize(
    ("logpdf", "cause"),
    [
        (lambda x: (quadratic(x), quadratic(x)), "log density alone"),
        (lambda x: (quadratic(x), {"extra": 1}), "log density alone"),
        (lambda x: (quadratic(x), np.zeros(7), 1), "log density alone"),
        (lambda x: (quadratic(x).sum(), 1.0), "log density alone"),
        (lambda x: [quadratic(x), np.zeros(7)], "nothing else"),
        (lambda x: None, "None"),
        (lambda x: np.full(x.shape[:-1], None), "None"),
        (lambda x: {"log_p": quadratic(x)}, "a dict"),
        (lambda x: quadratic(x) + 1j, "complex"),
        (lambda x: np.asarray(quadratic(x)).astype(str), "a str"),
        (lambda x: x[..., 0] > 0, r"np\.where"),
    ],
)
def test_results_that_are_no_log_density(vectorized, n, method, logpdf, cause):
    with pytest.raises(pmc.PmcError, match=cause):
        getattr(pmc.Target(logpdf, 1, vectorized=vectorized), method)(POINTS[:n])


@pytest.mark.parametrize("n", [1, 2, 10])
@pytest.mark.parametrize(
    "form", [tuple, list, pd.Series, np.ma.array, np.vstack, lambda v: v + 0j, lambda v: [*map(Decimal, v)]]
)
def test_results_in_other_forms(n, form):
    values = pmc.Target(lambda x: form(quadratic(x)), 1).logpdf(POINTS[:n])
    np.testing.assert_array_equal(values, quadratic(POINTS[:n]))


def test_one_buffer_for_every_point():
    buffer = np.empty(1)
    target = pmc.Target(lambda x: np.negative(x, out=buffer), 1, vectorized=False)
    np.testing.assert_array_equal(target.logpdf(POINTS), -POINTS[:, 0])


def test_a_subclass_with_its_own_logpdf_passes_the_gateway():
    class Shifted(pmc.Target):
        def logpdf(self, points):
            points -= 3
            return super().logpdf(points)

    target = Shifted(quadratic, 1, names=["θ"])
    sample = pmc.run_amis(target, pmc.StudentT(2, 4, 4), sizes=[2000], seed=0).sample
    assert sample.names == ("θ",) and sample.mean()[0] == pytest.approx(3, abs=4 * sample.mean_error()[0])
