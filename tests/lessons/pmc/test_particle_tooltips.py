"""The numbers in a particle's tooltip are its own, by scipy's densities."""

import numpy as np
import pytest
from scipy import stats

from pmc_core.lessons import run_lesson
from pmc_core.viz.marks.points import Particles

KERNELS = "a: gaussian walk scale=0.5; b: student walk scale=3 df=4; c: cauchy independent centre=1 scale=2"


@pytest.mark.parametrize("sampler", ["D-kernel", "Rao-Blackwell"])
def test_both_weights_are_worked_out_from_the_particle_that_is_drawn(sampler):
    report = run_lesson("front/stays-put", n=200, iterations=3, kernels=KERNELS, alpha="0.5, 0.3, 0.2")
    charts = {chart.title: chart for chart in report.board.charts}
    particles = next(mark for mark in charts[sampler].marks if isinstance(mark, Particles))
    told = {name: np.exp(logs[2]) for name, logs in particles.details.logs.items()}
    x, ancestors, own = particles.x[2], particles.origins[2, :, 0], particles.groups[2]
    shares = np.array([mark.y[1] for mark in charts[f"{sampler}: α"].marks if mark.style()["symbol"]])
    q = np.array(
        [stats.norm.pdf(x, ancestors, 0.5), stats.t.pdf(x, 4, ancestors, 3), stats.cauchy.pdf(x, 1, 2)]
    )
    weights = {
        "d-kernel": stats.norm.pdf(x) / np.choose(own, q),
        "rao-blackwell": stats.norm.pdf(x) / (shares @ q),
    }

    assert np.isin(ancestors, particles.x[1]).all()
    np.testing.assert_allclose(told["target"], stats.norm.pdf(x), rtol=1e-3, atol=1e-300)
    for d in range(3):
        np.testing.assert_allclose(told[f"kernel {d}"], q[d], atol=1e-300)
        np.testing.assert_allclose(told[f"share {d}"], shares[d])
    for name, weight in weights.items():
        np.testing.assert_allclose(told[name], weight, rtol=1e-3, atol=1e-300)
    used = weights[sampler.lower()]
    np.testing.assert_allclose(told["relative"], used / used.mean(), atol=1e-12)
    children = (particles.origins[3, :, 0] == x[:, None]).sum(axis=1)
    np.testing.assert_array_equal(children, particles.copies[2])
