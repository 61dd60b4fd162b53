import math

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.densities.counted import CountedTarget
from pmc_core.modes.unconstrained import UnconstrainedTarget
from pmc_core.problems import named_problem
from tests.posteriors import shapes
from tests.posteriors.known import Known


@pytest.mark.slow
def test_the_contingency_table():
    mean, sd = np.array([-0.42997, 4.05732, 5.90093]), np.array([0.07740, 0.10678, 0.05088])
    known = Known(named_problem("douc-3").target, mean, sd, -18.58022)
    result = pmc.fit(known.target, n_evaluations=30_000, seed=0)
    assert (known.misses(result.sample) < 0.05).all()
    assert result.trusted and result.n_evaluations <= 30_000


@pytest.mark.slow
def test_its_standard_errors_are_honest():
    target, mean, _, log_z = shapes.skewed(3)
    samples = [pmc.fit(target, n_evaluations=8000, seed=seed).sample for seed in range(25)]
    scores = np.array(
        [
            [*(s.mean() - mean) / s.mean_error(), (s.log_evidence - log_z) / s.log_evidence_error]
            for s in samples
        ]
    )
    assert (np.sqrt((scores**2).mean(axis=0)) < 1 + 4 / np.sqrt(50)).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "target",
    [
        shapes.funnel(depth=9)[0],
        shapes.corner(10)[0],
        shapes.skewed(60)[0],
        pmc.Target(lambda x: -np.log(x[:, 0]), 1, bounds=[(0, None)]),
        pmc.Target(lambda x: -(x[:, 0] ** 2), 2),
        stats.cauchy(),
    ],
    ids=["deep funnel", "ten walls", "sixty dimensions", "improper", "unidentified", "no mean"],
)
def test_what_it_cannot_do_it_warns_about(target):
    with pytest.warns(pmc.PmcWarning, match="Do not trust"):
        assert not pmc.fit(target, n_evaluations=50_000, seed=0).trusted


def test_the_function_is_never_called_outside_its_bounds():
    seen = []
    target = pmc.Target(lambda x: seen.append(x) or stats.beta(0.5, 0.5).logpdf(x[:, 0]), 1, bounds=[(0, 1)])
    assert np.isfinite(UnconstrainedTarget(CountedTarget(target)).logpdf(np.array([[-800.0], [800]]))).all()
    sample = pmc.fit(target, n_evaluations=20_000, seed=0).sample
    assert abs(sample.log_evidence) < 4 * sample.log_evidence_error
    assert np.vstack(seen).min() > 0 and np.vstack(seen).max() < 1 and len(np.vstack(seen)) <= 20_002


def test_a_density_that_overflows_far_from_its_mass():
    target = pmc.Target(lambda x: 5 * x[0] - math.exp(x[0]), 1, vectorized=False)
    sample = pmc.fit(target, n_evaluations=10_000, seed=0).sample
    assert sample.log_evidence == pytest.approx(math.log(24), abs=4 * sample.log_evidence_error)


@pytest.mark.filterwarnings("ignore::pmc_core.PmcWarning")
@pytest.mark.parametrize("dim", [1, 12])
def test_a_tiny_budget_is_kept_to(dim):
    result = pmc.fit(pmc.Gaussian(np.ones(dim), 2), n_evaluations=200, seed=0)
    assert result.n_evaluations == 200 and not result.trusted


def test_scipys_support_is_taken_for_bounds():
    sample = pmc.fit(stats.gamma(0.8), n_evaluations=10_000, seed=0).sample
    assert sample.mean()[0] == pytest.approx(0.8, abs=4 * sample.mean_error()[0])


def test_several_modes_with_the_best_against_a_wall_raise_a_doubt():
    distribution = pmc.Mixture([0.9, 0.1], [pmc.Gaussian(0, 1), pmc.Gaussian(12, 1)])
    target = pmc.Target(lambda x: np.where(x[:, 0] > 0.5, distribution.logpdf(x), -np.inf), 1)
    with pytest.warns(pmc.PmcWarning, match="against a wall"):
        pmc.fit(target, n_evaluations=20_000, seed=0)
