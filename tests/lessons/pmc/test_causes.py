"""Each cause that a PMC lesson names, against a run without it."""

import numpy as np
import pytest

from pmc_core.lessons.kit.significance import compare_means
from pmc_core.problems.kernel_specs import gaussian_walks
from tests.lessons.outcomes import outcome, over_seeds


def test_the_denominator_is_why_only_rao_blackwell_learns():
    plain, blackwell = np.transpose(
        over_seeds(
            "front/stays-put", lambda result: [method.run.alphas[-1, 0] for method in result.methods], 5
        )
    )
    assert plain.mean() == pytest.approx(0.15, abs=4 * plain.std(ddof=1) / np.sqrt(5))
    assert compare_means(plain, blackwell).first_is_lower and blackwell.min() > 0.8


@pytest.mark.slow
def test_a_narrow_kernel_dies_of_its_infinite_variance():
    """A Gaussian walk's weights have finite variance from a variance of 1.5."""

    def share(variance):
        kernels = gaussian_walks(variance, 10, 30)
        return over_seeds(
            "front/narrow-kernel-dies",
            lambda result: result.methods[0].run.alphas[-1, 0],
            8,
            kernels=kernels,
        )

    assert compare_means(share(0.1), share(3)).first_is_lower


def test_the_best_walk_imitates_two_draws_and_with_the_parent_averaged_out_it_blurs_least():
    settings = {"target": "normal", "kernels": gaussian_walks(0.1, 1, 2, 4), "n": 200, "iterations": 1}
    single, double = (
        outcome("playground", weighting=weighting, **settings).objective.criterion(np.eye(4))
        for weighting in ("rao-blackwell", "double-rao-blackwell")
    )
    assert single.argmin() == 2 and (np.diff(double) > 0).all()


def test_the_second_mode_goes_because_it_has_no_mass():
    false, real = (outcome(name, runs=10).methods[1].kept_at_end for name in ("modes/slides", "modes/enough"))
    assert compare_means(false, real).first_is_lower


def test_half_of_the_best_proposal_lies_in_the_tail():
    result = outcome("variance/tail", iterations=1)
    assert np.trapezoid(result.best_proposal * (result.xs > 1.5), result.xs) == pytest.approx(0.5, abs=0.03)


@pytest.mark.slow
def test_dividing_by_the_weights_is_what_costs_the_put_its_gain():
    plain, normalised = (
        np.log(over_seeds(name, lambda pricing: pricing.variances[-1], 4))
        for name in ("put/rare", "put/self-normalised")
    )
    assert compare_means(plain, normalised).first_is_lower


@pytest.mark.slow
def test_narrow_walks_are_why_the_intervals_undercover():
    def covers(**changes):
        result = outcome("error-bars/too-narrow", **changes)
        return np.abs(result.estimates[:, 0] - result.truth) <= result.intervals

    assert compare_means(covers(), covers(kernels=gaussian_walks(3, 9))).first_is_lower


def test_the_d_kernel_finds_the_tables_scale_only_by_elimination():
    assert np.median(over_seeds("contingency/d-kernel", lambda run: run.alphas[-1, 7], 5)) > 0.5
    working = outcome("front/stays-put", alpha="").methods[0].run.alphas[-1]
    assert working == pytest.approx(np.full(3, 1 / 3), abs=0.15)
