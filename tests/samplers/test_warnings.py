"""Each check fires on the fault that it is for, and stays quiet on the same run without that fault."""

import numpy as np
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.diagnostics.lost_mass import check_earlier_evidence
from pmc_core.diagnostics.sample_checks import check_edges
from pmc_core.racing.registry import SAMPLERS
from pmc_core.samplers.pmc.reach import check_reach
from pmc_core.samplers.pmc.weightings import WEIGHTINGS
from tests.posteriors import started

pytestmark = pytest.mark.filterwarnings("ignore::pmc_core.PmcWarning")


def codes(run):
    return [warning.code for warning in run.warnings]


def two_modes(dim, gap, variance=1.0):
    return pmc.Mixture(
        [0.5, 0.5], [pmc.Gaussian(np.full(dim, -gap), 1), pmc.Gaussian(np.full(dim, gap), variance)]
    )


@pytest.mark.slow
@pytest.mark.parametrize(("dim", "gap"), [(1, 20), (2, 6), (4, 3)])
def test_dm_pmc_warns_exactly_when_it_has_lost_a_mode(dim, gap):
    options = {"scale": 1, "n_proposals": 40, "n_particles": 1600, "n_iterations": 50, "resampling": "global"}
    # Half of the proposals start at each mode, so that the run has surely seen both.
    runs = [
        pmc.run_dm_pmc(two_modes(dim, gap), two_modes(dim, gap), seed=seed, **options) for seed in range(3)
    ]
    assert all(run.trusted for run in runs if abs(run.sample.log_evidence) < 0.1)
    runs = [
        pmc.run_dm_pmc(two_modes(dim, gap), two_modes(dim, gap), seed=seed, **options | {"n_proposals": 8})
        for seed in range(12)
    ]
    lost = [
        run
        for run in runs
        if run.sample.log_evidence < -0.5 and len(set(run.history[0].cloud.sum(axis=1) > 0)) == 2
    ]
    assert lost and not any(run.trusted for run in lost) and any("lost-mass" in codes(run) for run in lost)


def test_a_light_mode_is_missed_by_the_evidence_and_caught_by_its_density():
    target = pmc.Mixture([0.99, 0.01], [pmc.Gaussian(0, 1), pmc.Gaussian(60, 1)])
    kernels, start = [pmc.RandomWalk(pmc.StudentT(0, 2, 4))], pmc.StudentT(20, 900, 4)
    options = {"n_particles": 1000, "n_iterations": 60}
    runs = [pmc.run_pmc(target, kernels, start, seed=seed, **options) for seed in range(6)]
    lost = [run for run in runs if run.sample.std()[0] < 2]
    assert lost and not any(run.trusted for run in lost)
    assert any(
        codes(run) == ["lost-mass"] and not check_earlier_evidence(run.sample, run.history) for run in lost
    )
    assert pmc.run_pmc(target.components[0], kernels, start, seed=0, **options).trusted


def test_local_kernels_on_two_modes_halve_the_evidence_and_say_so():
    target, kernels = two_modes(1, 20), [pmc.RandomWalk(pmc.Gaussian(0, 9))]
    sizes = {"n_particles": 2000, "n_iterations": 2, "seed": 0}
    local = pmc.run_pmc(target, kernels, pmc.Gaussian(0, 1e7), **sizes | {"n_particles": 100_000})
    assert local.sample.log_evidence == pytest.approx(-np.log(2), abs=0.05) and codes(local) == ["lost-mass"]
    double = pmc.run_pmc(target, kernels, target, weighting="double-rao-blackwell", **sizes)
    assert abs(double.sample.log_evidence) < 0.1 and double.trusted


@pytest.mark.parametrize("weighting", ["rao-blackwell", "d-kernel"])
@pytest.mark.parametrize("shares", [(0.5, 0.5), (0.7, 0.3), (1, 0)])
def test_the_share_of_unreached_moves_is_the_chance_of_a_pair_from_two_modes(weighting, shares):
    modes = [pmc.Gaussian([-9, 0, 0], 1), pmc.Gaussian([9, 0, 0], 1)]
    target, kernels = pmc.Mixture(shares, modes), [pmc.RandomWalk(pmc.Gaussian(np.zeros(3), 5))]
    states = pmc.iterate_pmc(target, kernels, target, n_particles=8000, weighting=weighting, seed=0)
    _, state = next(states), next(states)
    found = check_reach(state.sample, state.move, WEIGHTINGS[weighting])
    # The weights give each mode the square of its share, so the ends are drawn by those squares.
    ends = np.square(shares) / np.square(shares).sum()
    expected = [pytest.approx(1 - ends @ shares, abs=0.05)] if min(shares) else []
    assert [warning.value for warning in found] == expected


@pytest.mark.parametrize("seed", range(3))
def test_dm_pmc_warns_of_a_tail_that_small_proposals_cut_off(seed):
    def run(target, scale):
        options = {"n_proposals": 50, "n_particles": 4000, "n_iterations": 10, "seed": seed}
        return pmc.run_dm_pmc(target, pmc.Gaussian([0, 0], 2), scale=scale, **options)

    cut = run(pmc.StudentT([0, 0], 1, 3), 0.3)
    assert cut.sample.std().min() < 0.85 * np.sqrt(3) and not cut.trusted
    assert run(pmc.Gaussian([0, 0], 1), 1).trusted


def test_a_minor_mode_that_local_kernels_drain_is_a_warning():
    target = pmc.Mixture([0.93, 0.07], [pmc.Gaussian([0, 0], 1), pmc.Gaussian([12, 0], 1)])
    kernels, start = [pmc.RandomWalk(pmc.Gaussian([0, 0], c)) for c in (1, 4)], pmc.StudentT([0, 0], 10, 4)
    runs = [pmc.run_pmc(target, kernels, start, n_particles=5000, n_iterations=1, seed=k) for k in range(20)]
    wrong = [run for run in runs if abs(run.sample.std()[0] / 3.22 - 1) > 0.25]
    assert len(wrong) > 5 and not any(run.trusted for run in wrong)


@pytest.mark.parametrize(
    "run",
    [
        lambda target: pmc.run_amis(target, pmc.TruncatedGaussian(0, 4, [(0, 10)]), sizes=[2000] * 3, seed=0),
        lambda target: pmc.run_amis(target, stats.uniform(0, 5), sizes=[2000], seed=0),
        lambda target: pmc.run_pmc(
            target, [pmc.Independent(stats.expon())], stats.expon(), n_particles=2000, n_iterations=2, seed=0
        ),
    ],
)
def test_a_proposal_must_cover_the_targets_support(run):
    assert codes(run(pmc.Gaussian(0, 1))) == ["unreached-mass"]
    declared = run(stats.halfnorm())
    undeclared = run(pmc.Target(lambda x: np.where(x[:, 0] > 0, -(x[:, 0] ** 2) / 2, np.nan), 1))
    assert declared.trusted and undeclared.trusted


@pytest.mark.parametrize(("width", "is_cut"), [(0.45, True), (1, False), (2, False)])
def test_heavy_outermost_draws_mean_that_the_target_goes_on(width, is_cut):
    proposal = pmc.Gaussian(0, width**2)
    points = proposal.sample(5000, 0)
    assert (
        bool(check_edges(pmc.WeightedSample(points, -(points[:, 0] ** 2) / 2 - proposal.logpdf(points))))
        == is_cut
    )


@pytest.mark.parametrize(("dim", "variance"), [(10, 0.25), (8, 0.1)])
@pytest.mark.parametrize("seed", range(2))
def test_smc_finds_a_narrow_mode_or_says_that_it_missed_one(dim, variance, seed):
    start = pmc.Gaussian(np.zeros(dim), 25)
    run = pmc.run_smc(two_modes(dim, 2, variance), start, n_particles=2000, seed=seed)
    assert not run.trusted or abs(run.sample.log_evidence) < 0.25
    assert pmc.run_smc(pmc.Gaussian(np.full(dim, -2), 1), start, n_particles=2000, seed=seed).trusted


def test_smcs_search_stays_where_the_run_has_been():
    seen = []
    target = pmc.Target(lambda x: seen.append(np.abs(x).max()) or -(x**2).sum(axis=1), 3)
    assert pmc.run_smc(target, pmc.Gaussian([1, 1, 1], 4), n_particles=20, n_moves=0, seed=0).warnings
    assert (
        pmc.run_smc(target, pmc.Gaussian([1, 1, 1], 4), n_particles=1000, seed=0).trusted and max(seen) < 1000
    )


class Pull(pmc.RandomWalk):
    """x′ = x/2 + a step, which is no random walk."""

    def propose(self, parents, rng):
        points = parents / 2 + self.step.sample(len(parents), rng)
        return points, points - parents

    def log_density(self, points, steps):
        return self.step.logpdf(points - (points - steps) / 2)


class Shifted(pmc.Independent):
    """x′ = −x/2 + a draw, which is not independent."""

    def propose(self, parents, rng):
        points = self.distribution.sample(len(parents), rng) - parents / 2
        return points, points - parents

    def log_density(self, points, steps):
        return self.distribution.logpdf(points + (points - steps) / 2)


@pytest.mark.parametrize("kind", [Pull, Shifted])
def test_double_rao_blackwell_uses_a_subclasss_own_density(kind):
    normal, options = pmc.Gaussian(0, 1), {"n_particles": 3000, "n_iterations": 2, "seed": 0}
    sample = pmc.run_pmc(normal, [kind(normal)], normal, weighting="double-rao-blackwell", **options).sample
    assert sample.std()[0] == pytest.approx(1, abs=4 * sample.std_error()[0])


def test_amis_on_the_banana_is_right_and_seldom_warned():
    outcomes = [
        started.outcome("amis", started.CASES["banana"](), "wide", 16_000, seed) for seed in range(10)
    ]
    assert all(is_right for _, is_right, _ in outcomes) and sum(run.trusted for run, *_ in outcomes) >= 9


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLERS)
def test_a_slice_of_the_battery(name):
    """Every sampler is right and trusted on an easy target, and never wrong and trusted on hard ones."""
    # DM-PMC's scale follows the start's, and that of the close start cuts this target's tail off.
    start = "wide" if name == "dm-pmc" else "close"
    run, is_right, _ = started.outcome(name, started.CASES["skewed, d = 2"](), start, 40_000, 0)
    assert is_right and (run.trusted or name == "d-kernel")
    for case in ("skewed, d = 15", "two modes, d = 1"):
        run, is_right, _ = started.outcome(name, started.CASES[case](), "wide", 10_000, 0)
        assert is_right or not run.trusted
