import numpy as np
import pytest

import pmc_core as pmc

pytest.importorskip("arviz")
pytestmark = pytest.mark.filterwarnings("error::pmc_core.PmcWarning")


@pytest.mark.parametrize(
    ("names", "labels"),
    [(["draw", "b"], ["draw_", "b"]), (["chain", "chain_"], ["chain__", "chain_"])],
)
def test_a_parameter_named_like_a_dimension_is_renamed(names, labels):
    sample = pmc.WeightedSample(np.tile([7.0, 8.0], (50, 1)), np.zeros(50), names=names)
    with pytest.warns(pmc.PmcWarning, match=f"called '{labels[0]}'") as caught:
        posterior = sample.to_arviz(seed=0).posterior
    assert {label: float(posterior[label].mean()) for label in posterior.data_vars} == dict(
        zip(labels, [7, 8], strict=True)
    )
    assert caught.pop(pmc.PmcWarning).filename == __file__


@pytest.mark.slow
def test_far_more_draws_than_the_ess_are_called_copies():
    sample = pmc.WeightedSample(np.arange(10_000), np.where(np.arange(10_000) < 1740, 0, -np.inf))
    assert sample.to_arviz(seed=0).posterior["x"].shape == (1, 1740)
    sample.to_arviz(3000, seed=0)
    with pytest.warns(pmc.PmcWarning, match="ESS is 1,740, so they are mostly copies"):
        sample.to_arviz(100_000, seed=0)
