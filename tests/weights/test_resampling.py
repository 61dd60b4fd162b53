from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pmc_core as pmc
from pmc_core.weights.resampling import SCHEMES, draw_indices, pointed_at


@pytest.mark.slow
@pytest.mark.parametrize("scheme", SCHEMES)
def test_counts_are_unbiased(scheme):
    weights, rng = np.array([0.02, 0.43, 0.0, 0.3, 0.25]), np.random.default_rng(0)
    counts = np.array(
        [np.bincount(pmc.resample(weights, 7, scheme=scheme, seed=rng), minlength=5) for _ in range(3000)]
    )
    assert (
        np.abs(counts.mean(axis=0) - 7 * weights) <= 4 * np.sqrt(7 * weights * (1 - weights) / 3000)
    ).all()


@given(
    st.lists(st.sampled_from([0, 1e-300, 1e-9, 0.1, 1, 3, 1e300]), min_size=1, max_size=30).filter(any),
    st.integers(0, 50),
    st.sampled_from(list(SCHEMES)),
)
def test_indices_are_in_range_and_never_of_zero_weight(weights, n, scheme):
    indices = pmc.resample(weights, n, scheme=scheme, seed=0)
    assert len(indices) == n
    assert all(weights[index] > 0 for index in indices)


def test_a_pointer_at_the_very_end():
    pointers = (np.arange(10) + np.nextafter(1, 0)) / 10
    assert pointed_at(np.array([0.1] * 10 + [0]), pointers).max() == 9


def test_residual_counts():
    draws = (pmc.resample([0.55, 0.3, 0.15], 10, scheme="residual", seed=seed) for seed in range(1000))
    outcomes = Counter(tuple(np.bincount(indices)) for indices in draws)
    assert set(outcomes) == {(6, 3, 1), (5, 3, 2)}
    assert abs(outcomes[6, 3, 1] - 500) < 4 * np.sqrt(250)


def test_refusals():
    with pytest.raises(pmc.PmcError, match="not logs"):
        pmc.resample([-1, -2], 3)
    with pytest.raises(pmc.PmcError, match="systematic"):
        pmc.resample([1, 2], 3, scheme="comb")


@pytest.mark.parametrize("scheme", ["systematic", "stratified", "residual"])
@pytest.mark.parametrize("offset", [0.0, np.nextafter(1, 0)])
def test_an_extreme_offset_never_picks_a_zero_weight(scheme, offset):
    stuck = SimpleNamespace(random=lambda size=(): np.full(size, offset)[()])
    indices = draw_indices(np.array([0.1] * 10 + [0]), 10, scheme, stuck)
    assert len(indices) == 10 and indices.min() >= 0 and indices.max() <= 9
