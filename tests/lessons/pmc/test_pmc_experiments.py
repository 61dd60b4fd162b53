import numpy as np
import pytest
from scipy import stats

from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.pmc.error_bars import experiment as error_bars
from pmc_core.lessons.pmc.paradox import experiment as paradox
from pmc_core.lessons.pmc.put import experiment as put


@pytest.mark.slow
@pytest.mark.parametrize(("strike", "variance"), [(0.04, 8.05e-8), (0.08, 9.0e-5)])
def test_the_puts_variance_falls_to_its_reference(strike, variance):
    pricing = put.run(put.PutSettings(strike=strike, n=10_000, iterations=10), silent)
    assert pricing.variances[-3:].mean() == pytest.approx(variance, rel=0.06)
    assert pricing.limit_variances[-1] == pytest.approx(variance, rel=0.08)


def test_the_paradox_in_closed_form():
    result = paradox.run(paradox.ParadoxSettings(n=50, iterations=1), silent)
    variances, height = np.array([0.1, 2, 10]), stats.norm.pdf(0.5)
    single = height / stats.norm(result.parents[:, None], np.sqrt(variances)).pdf(0.5).mean(axis=1)
    np.testing.assert_allclose(result.single, single, rtol=1e-5)
    assert result.double == pytest.approx(
        height / stats.norm(0, np.sqrt(1 + variances)).pdf(0.5).mean(), rel=0.02
    )


@pytest.mark.slow
def test_replicated_estimates_follow_the_predicted_normal_distributions():
    result = error_bars.run(error_bars.ErrorBarSettings(runs=400, n=500, iterations=3), silent)
    for column, spread in zip(result.estimates.T, result.spreads, strict=True):
        assert stats.kstest(column, stats.norm(1.25, spread / np.sqrt(500)).cdf).pvalue > 1e-3
    assert result.spreads[1] ** 2 - result.spreads[0] ** 2 == pytest.approx(6.075 - 1.25**2, rel=0.01)


def test_narrow_kernels_break_the_intervals():
    settings = error_bars.ErrorBarSettings(runs=40).changed(error_bars.PRESETS["too-narrow"].changes)
    result = error_bars.run(settings, silent)
    assert result.verdict.holds and not result.verdict.trusted and np.isinf(result.spreads).all()
