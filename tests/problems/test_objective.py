"""The N → ∞ theory against values from quadrature, and simulated runs against the theory."""

import numpy as np
import pytest

from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.pmc.front import experiment as front
from pmc_core.lessons.pmc.setup import PmcSettings
from pmc_core.lessons.pmc.variance import experiment as variance
from pmc_core.problems.kernel_specs import gaussian_walks

RECURSIONS = [
    ("two-modes", "rao-blackwell", {2: [0.3211, 0.3332, 0.3457], 5: [0.3412, 0.6560, 0.0028]}),
    (
        "mixture-1d",
        "rao-blackwell",
        {2: [0.2184, 0.1405, 0.6411], 6: [0.2730, 0.2165, 0.5105], 16: [0.2519, 0.2473, 0.5008]},
    ),
    (
        "normal",
        "rao-blackwell",
        {2: [0.2375, 0.4376, 0.3250], 3: [0.1873, 0.5250, 0.2877], 10: [0.0706, 0.8530, 0.0764]},
    ),
    (
        "normal",
        "double-rao-blackwell",
        {2: [0.4437, 0.3458, 0.2105], 5: [0.6820, 0.2768, 0.0412], 10: [0.8524, 0.1451, 0.0025]},
    ),
]


@pytest.mark.parametrize(("target", "weighting", "rows"), RECURSIONS)
def test_exact_recursions(target, weighting, rows):
    setup = PmcSettings(target=target).setup()
    objective = setup.objective(weighting)
    path = objective.limit_path(weighting, setup.alpha, 15)
    for t, alpha in rows.items():
        np.testing.assert_allclose(path[t - 1], alpha, atol=0.002)
    assert (np.diff(objective.criterion(path)) < 1e-12).all()


@pytest.mark.parametrize(("target", "weighting", "rows"), RECURSIONS)
def test_runs_follow_the_recursions(target, weighting, rows):
    n = 1000 if weighting == "double-rao-blackwell" else 20_000
    setup = PmcSettings(target=target, n=n, iterations=max(rows) - 1).setup()
    runs = np.array([setup.run(setup.sampler(weighting), seed, silent).alphas for seed in range(8)])
    for t, alpha in rows.items():
        errors = runs[:, t - 1].std(axis=0, ddof=1) / np.sqrt(len(runs))
        assert (np.abs(runs[:, t - 1].mean(axis=0) - alpha) < 5 * errors + 0.002).all()


@pytest.mark.parametrize(
    ("target", "start", "optimum", "least"),
    [
        ("two-modes", 2.5351, [0.2994, 0.7006, 0], 1.3781),
        ("normal", 0.5200, [0, 1, 0], np.log(2) / 2),
        ("mixture-1d", None, [0.25, 0.25, 0.5], 0),
        ("douc-1", None, [1 / 3] * 3, 0),
        ("douc-3", None, [0] * 6 + [0.023, 0.977, 0, 0], None),
    ],
)
def test_optima(target, start, optimum, least):
    setup = PmcSettings(target=target).setup()
    objective = setup.objective()
    np.testing.assert_allclose(objective.criterion.optimum, optimum, atol=0.005)
    assert start is None or objective.value(setup.alpha) == pytest.approx(start, abs=0.002)
    assert least is None or objective.value(objective.criterion.optimum) == pytest.approx(least, abs=0.002)


def test_example_2_has_an_interior_optimum():
    assert PmcSettings(target="douc-2").setup().objective().criterion.optimum.min() > 0.1


def test_the_drawn_surface_is_the_criterion():
    objective = PmcSettings().setup().objective()
    surface = objective.surface()
    inside = surface.alphas[5:-5:4, 5:-5:4].reshape(-1, 3)
    np.testing.assert_allclose(
        surface.values[5:-5:4, 5:-5:4].ravel(), objective.criterion(inside), atol=0.003
    )


@pytest.mark.slow
def test_over_20_seeds_rao_blackwell_has_four_times_the_ess():
    plain, blackwell = front.run(front.FrontSettings(bands=True), silent).methods
    assert np.median(blackwell.ess[:, -1]) >= 4 * np.median(plain.ess[:, -1])
    assert np.median(blackwell.ess[:, -1]) / 5000 == pytest.approx(0.145, abs=0.01)
    np.testing.assert_allclose(np.median(blackwell.alphas[:, -1], axis=0), [0.3, 0.7, 0], atol=0.03)
    np.testing.assert_array_equal(plain.limit[-1], [0.1, 0.1, 0.8])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("criterion", "rows"),
    [
        (
            "variance",
            [
                [0.1118, 0.7148, 0.1733],
                [0.1064, 0.3559, 0.5377],
                [0.05, 0.0632, 0.8868],
                [0.0188, 0.0046, 0.9766],
            ],
        ),
        (
            "h-divergence",
            [
                [0.1132, 0.7319, 0.1549],
                [0.1296, 0.4513, 0.4191],
                [0.0886, 0.1198, 0.7916],
                [0.0392, 0.0104, 0.9503],
            ],
        ),
    ],
)
def test_the_three_proposal_table(criterion, rows):
    result = variance.run(variance.VarianceSettings(criterion=criterion, n=50_000), silent)
    path = result.objective.limit_path("rao-blackwell", result.setup.alpha, 19)
    np.testing.assert_allclose(path[[1, 4, 9, 19]], rows, atol=5e-4)
    np.testing.assert_allclose(result.alphas[[1, 4, 9, 19]], rows, atol=0.025)
    assert (result.plain_variance, result.least_variance) == pytest.approx((1, 2 / np.pi), abs=1e-3)
    if criterion == "variance":
        exact = [0.9863, 0.9277, 0.7413, 0.6496, 0.6376]
        np.testing.assert_allclose(result.objective.criterion(path[[0, 1, 4, 9, 19]]), exact, atol=5e-4)
        np.testing.assert_allclose(result.variances[[0, 1, 4, 9, 19]], exact, atol=0.03)


@pytest.mark.parametrize(
    ("kernels", "settled"), [(gaussian_walks(0.1, 0.8), False), (gaussian_walks(0.1, 6), True)]
)
def test_an_infinite_variance_is_not_quoted_as_a_number(kernels, settled):
    setup = PmcSettings(target="normal", kernels=kernels).setup()
    assert (setup.objective(criterion="variance").caveat(setup.alpha[None]) == "") == settled
