import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from threading import Lock

import numpy as np
import pytest
from distributed import Client, LocalCluster
from scipy import stats

import pmc_core as pmc

FORMULA = "sum(student(y, 3, m, 1))"


def sampled(target):
    return pmc.run_amis(target, pmc.Gaussian(0, 4), sizes=[200, 300], seed=0).sample.log_weights


@pytest.mark.slow
def test_a_process_pool_gives_the_serial_result():
    data = {"y": [0.5, 1, 4]}
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        np.testing.assert_array_equal(
            sampled(pmc.Target.from_formula(FORMULA, data=data, executor=pool)),
            sampled(pmc.Target.from_formula(FORMULA, data=data)),
        )
        with pytest.raises(pmc.PmcError, match="NaN"):
            sampled(pmc.Target.from_formula("log(x)", executor=pool))
        with pytest.raises(pmc.PmcError, match="top level of a module"):
            sampled(pmc.Target(lambda x: x[:, 0], 1, executor=pool))


@pytest.mark.slow
@pytest.mark.parametrize("vectorized", [True, False])
def test_args_and_kwargs_reach_a_process_pool(vectorized):
    # The function is scipy's, since a spawned worker cannot import this module.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        options = {"vectorized": vectorized, "executor": pool}
        shared = pmc.Target(stats.norm.logpdf, 1, args=(np.ones(1),), kwargs={"scale": 2}, **options)
        np.testing.assert_allclose(sampled(shared), sampled(pmc.Gaussian(1, 4)), atol=1e-9)
        with pytest.raises(pmc.PmcError, match="args and kwargs that can be pickled"):
            sampled(pmc.Target(stats.norm.logpdf, 1, args=(Lock(),), **options))


class Unsendable:
    """Python 3.13.0 refuses a local function with these words, none of which is "pickle"."""

    def __call__(self, x):
        return x[:, 0]

    def __reduce__(self):
        raise AttributeError("Can't get local object 'f.<locals>.g'")


def test_a_failure_to_send_is_told_from_the_functions_own_error():
    def faulty(x):
        raise TypeError("my pickle is missing")

    with ProcessPoolExecutor(1) as pool, pytest.raises(pmc.PmcError, match="top level of a module"):
        sampled(pmc.Target(Unsendable(), 1, executor=pool))
    with ThreadPoolExecutor(1) as pool, pytest.raises(Exception, match="my pickle is missing") as raised:
        sampled(pmc.Target(faulty, 1, executor=pool))
    assert "cannot be sent" not in str(raised.value)


@pytest.mark.slow
def test_a_dask_cluster_survives_losing_a_worker(tmp_path):
    fuse = tmp_path / "fuse"

    def logpdf(point):
        if point[0] > 2:
            try:
                fuse.unlink()
                os._exit(1)
            except FileNotFoundError:
                pass
        return -abs(point[0] - 1)

    serial = sampled(pmc.Target(logpdf, 1, vectorized=False))
    fuse.touch()
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        np.testing.assert_array_equal(
            sampled(pmc.Target(logpdf, 1, vectorized=False, executor=client.get_executor())), serial
        )
    assert not fuse.exists()
