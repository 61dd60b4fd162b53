"""For each claim, a deliberately wrong algorithm or result. Each mutant takes pytest's monkeypatch.

Most break the library itself, so that the claim's own measurement and judgement run unchanged.
"""

from dataclasses import replace
from itertools import repeat
from types import SimpleNamespace

import numpy as np

from pmc_core.filtering.model import FilterStep
from pmc_core.jump.process import Process
from pmc_core.lessons.basics import jump_setup
from pmc_core.lessons.beyond.kld import KldEstimator
from pmc_core.lessons.papers import (
    cornebise,
    cornebise_adapted,
    douc,
    douc_table,
    marin,
    slides,
    slides_mcmc,
    slides_variance,
)
from pmc_core.lessons.papers.claim import CheckContext
from pmc_core.problems.state_spaces import RangeOnly
from pmc_core.samplers.amis import sampler as amis_loop
from pmc_core.samplers.amis.recycling import Pool
from pmc_core.samplers.pmc import sampler as pmc_loop
from pmc_core.samplers.pmc.weightings import WEIGHTINGS


def wrap(patch, owner, name, wrong):
    """Replace a function by `wrong`, which gets the real one as its first argument."""
    real = getattr(owner, name)
    patch.setattr(owner, name, lambda *args, **options: wrong(real, *args, **options))


def frozen_alpha(patch):
    patch.setattr(pmc_loop, "next_alpha", lambda move, *_: move.alpha)


def constant_equal_alpha(patch):
    patch.setattr(pmc_loop, "next_alpha", lambda move, *_: np.full(len(move.alpha), 1 / len(move.alpha)))


def half_steps(patch):
    wrap(patch, pmc_loop, "next_alpha", lambda real, move, *rest: (move.alpha + real(move, *rest)) / 2)


def d_kernel_that_learns(patch):
    patch.setitem(WEIGHTINGS, "d-kernel", WEIGHTINGS["rao-blackwell"])


def double_that_is_single(patch):
    patch.setitem(WEIGHTINGS, "double-rao-blackwell", WEIGHTINGS["rao-blackwell"])


def weights_without_the_proposal(patch):
    patch.setitem(WEIGHTINGS, "rao-blackwell", lambda move: move.log_target)


def weights_without_the_target(patch):
    patch.setitem(WEIGHTINGS, "rao-blackwell", lambda move: np.zeros(len(move.points)))


def aiming_at_kl(patch):
    patch.setattr(pmc_loop, "scores", lambda sample, *_: sample.weights)


def aiming_at_the_variance(patch):
    wrap(patch, pmc_loop, "scores", lambda real, sample, _, h: real(sample, "variance", h))


def no_resampling_noise(patch):
    patch.setattr(douc, "resampled_mean", lambda values, weights, rng: weights @ values)


def systematic_resampling(patch):
    wrap(patch, douc, "draw_indices", lambda real, weights, n, _, rng: real(weights, n, "systematic", rng))


def one_count_too_many(patch):
    wrap(patch, douc_table, "log_likelihood", lambda real, points: real(points) + points[:, 1])


def both_readings_inverse(patch):
    inverse = douc_table._setups()["inverse"]
    patch.setattr(douc_table, "_setups", lambda: {"inverse": inverse, "literal": inverse})


def both_readings_literal(patch):
    literal = douc_table._setups()["literal"]
    patch.setattr(douc_table, "_setups", lambda: {"inverse": literal, "literal": literal})


def a_table_that_never_adapts(patch):
    patch.setattr(slides, "TOY_1", dict.fromkeys(slides.TOY_1, (0.05, 0.05, 0.9)))


def shape_that_is_ignored(patch):
    wrap(patch, slides_variance, "variance_under_root_gamma", lambda real, _, *rest: real(1, *rest))


def a_sum_that_always_finds_everything(patch):
    patch.setattr(slides_mcmc, "riemann_mass", lambda visited, _: np.ones(visited.shape[1]))


def a_sum_that_always_finds_half(patch):
    wrap(patch, slides_mcmc, "riemann_mass", lambda real, *args: real(*args) / 2)


def gibbs_that_starts_in_the_main_mode(patch):
    def wrong(real, data, share, prior_variance, starts, rng):
        return real(data, share, prior_variance, np.sort(starts), rng)

    wrap(patch, slides_mcmc, "mixture_gibbs", wrong)


def gibbs_that_never_moves(patch):
    patch.setattr(slides_mcmc, "mixture_gibbs", lambda data, share, prior, starts, rng: repeat(starts + 0.01))


def controlled_chains_that_fail_as_often(patch):
    def wrong(real, *args, **changes):
        return SimpleNamespace(failed=real(*args, **changes).failed[[0, 1, 0, 0, 0]])

    wrap(patch, CheckContext, "run", wrong)


def jumps_that_ignore_the_weights(patch):
    def wrong(example, scheme, times, paths, rng, stationary=False):
        return example.proposal.sample(len(times) * paths, rng).reshape(len(times), paths)

    patch.setattr(jump_setup.Example, "states", wrong)


def a_clock_that_runs_fast(patch):
    def wrong(real, example, scheme, times, *rest):
        return real(example, scheme, 2 * times, *rest)

    wrap(patch, jump_setup.Example, "states", wrong)


def the_usual_start(patch):
    wrap(patch, jump_setup.Example, "states", lambda real, *args, stationary: real(*args))


def bounds_that_fall_too_fast(patch):
    wrap(patch, jump_setup.Example, "rate", lambda real, *args: real(*args) ** 3)


def weights_a_thousandth_too_small(patch):
    wrap(patch, Process, "means", lambda real, *args: 0.999 * real(*args))


def amis_that_never_adapts(patch):
    patch.setattr(amis_loop, "match_moments", lambda proposal, *_: (proposal, []))


def amis_that_fits_too_wide(patch):
    wrap(patch, amis_loop, "match_moments", lambda real, *args: real(*args[:3], 1.1))


def amis_that_never_reweighs(patch):
    patch.setattr(Pool, "mixture_weights", Pool.own_weights)


def original_that_is_naive(patch):
    def wrong(real, target, variant, *rest):
        return real(target, "naive" if variant == "original" else variant, *rest)

    wrap(patch, marin, "_stages", wrong)


def the_printed_hessian(patch):
    patch.setattr(cornebise, "gate_derivatives", lambda *_: (None, np.zeros((1, 1))))


def experts_with_a_constant_gate(patch):
    wrap(patch, cornebise, "best_linear_experts", lambda real: replace(real(), gates=np.zeros((2, 3))))


def a_tempered_likelihood(patch):
    wrap(patch, FilterStep, "log_likelihood", lambda real, *args: 0.8 * real(*args))


def a_kld_without_its_floor(patch):
    patch.setattr(KldEstimator, "kld", KldEstimator.kernel_term)


def draws_that_forget_their_weights(patch):
    def unweighted(n, rng):
        return SimpleNamespace(log_weights=np.zeros(n))

    def wrong(estimator, experts, iterations, rng):
        prior = cornebise_adapted.Proposal(estimator.step)
        return [SimpleNamespace(draw=unweighted, logpdf=prior.logpdf, log_multipliers=None)] * iterations

    patch.setattr(cornebise_adapted, "adapted", wrong)


def an_optimal_kernel_that_is_worse(patch):
    wrap(patch, RangeOnly, "log_predictive", lambda real, *args: 3 * real(*args))


def a_kld_that_is_always_zero(patch):
    patch.setattr(KldEstimator, "kld", lambda *_: 0.0)


def a_filter_that_never_adapts(patch):
    def wrong(real, model, record, n, proposal):
        return real(model, record, n, "bootstrap")

    wrap(patch, cornebise_adapted, "ParticleFilter", wrong)


def student_experts_twice(patch):
    def wrong(real, estimator, experts, *rest):
        return real(estimator, replace(experts, df=4.0), *rest)

    wrap(patch, cornebise_adapted, "adapted", wrong)


# These must be caught by an exact value, whatever the claim's status.
UNSOUND = {
    "equal-start": [d_kernel_that_learns],
    "unequal-start": [constant_equal_alpha],
    "descent": [frozen_alpha],
    "central-limit": [no_resampling_noise, systematic_resampling],
    "example-1": [constant_equal_alpha, half_steps],
    "example-2": [constant_equal_alpha, frozen_alpha],
    "table-mode": [one_count_too_many],
    "table-posterior": [weights_without_the_proposal],
    "table-alpha": [half_steps],
    "trapped": [gibbs_that_never_moves],
    "toy-1": [half_steps],
    "toy-2-early": [half_steps],
    "toy-2-late": [half_steps],
    "mixture-means": [weights_without_the_target],
    "variance-table": [aiming_at_kl],
    "root-gamma": [shape_that_is_ignored],
    "h-divergence": [aiming_at_the_variance],
    "jump-laws": [a_clock_that_runs_fast],
    "largest-weight": [weights_a_thousandth_too_small],
    "threshold": [jumps_that_ignore_the_weights],
    "false-bound": [a_clock_that_runs_fast],
    "other-bounds": [a_clock_that_runs_fast],
    "unbiased": [the_usual_start],
    "converges": [amis_that_never_adapts, amis_that_fits_too_wide],
    "hessian": [the_printed_hessian],
    "in-family": [experts_with_a_constant_gate],
    "linear-prior": [a_tempered_likelihood],
    "range-prior": [a_tempered_likelihood],
    "one-iteration": [draws_that_forget_their_weights],
    "settled": [draws_that_forget_their_weights],
    "near-zero": [a_kld_that_is_always_zero],
}
# These must change the claim's status.
OTHER_ANSWER = {
    "table-evenness": [both_readings_inverse, both_readings_literal],
    "missed-mode": [a_sum_that_always_finds_everything, a_sum_that_always_finds_half],
    "trapped": [gibbs_that_starts_in_the_main_mode],
    "narrow-start": [controlled_chains_that_fail_as_often],
    "toy-1": [a_table_that_never_adapts],
    "double": [double_that_is_single],
    "put": [frozen_alpha],
    "other-bounds": [bounds_that_fall_too_fast],
    "beats-naive": [amis_that_never_reweighs],
    "beats-original": [original_that_is_naive],
    "halved": [a_kld_without_its_floor],
    "settled": [an_optimal_kernel_that_is_worse],
    "whole-record": [a_filter_that_never_adapts],
    "tails": [student_experts_twice],
}
