"""The choice that a lesson marks as right is what happens, whatever the seed.

Each function below looks at one run of the prediction, and returns the start of the choice that came true.
"""

from collections import Counter
from functools import partial

import numpy as np
import pytest

from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.experiment import silent
from tests.lessons.outcomes import outcome

SEEDS = range(200, 210)


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


def either(is_true, if_so, if_not):
    return if_so if is_true else if_not


def integral(run):
    estimates = run().estimates[-1]
    return either(np.mean(estimates == 0) > 0.5, "Exactly 0", "About the right area")


def importance(run):
    narrow, wide = (rms(each.estimates[2, -1] - each.truth) for each in (run(), run(scale=1.5)))
    return "Far worse" if narrow > 2 * wide else either(narrow < wide, "Better", "No different")


def dimension(run):
    return either(run().last.ess > 1000, "Yes", "No")


def resampling(run):
    return ["Multinomial", "Stratified", "Systematic", "Residual"][
        np.mean(run().errors ** 2, axis=1).argmax()
    ]


def metropolis(run):
    tuned, timid = (rms(each.chains.mean(axis=0) + 0.5492) for each in (run(), run(scale=0.2)))
    return either(tuned < timid, "Better", "Worse")


def adaptive(run):
    failing = run().failing[:, -1]
    return either(failing[5] > failing[0], "No, more fail", "Yes")


def why_adapt(run):
    result = run()
    plain = result.estimates[0]
    errors = np.abs(plain.mean(axis=1) - result.truth) / plain.std(axis=1) * np.sqrt(plain.shape[1])
    return either(errors.max() < 4, "Yes", "No")


def by_hand(run):
    near, far = run().mean_weights["d-kernel"]
    gap = (near - far).mean() / (near - far).std() * np.sqrt(len(near))
    return "Neither" if abs(gap) < 4 else either(gap > 0, "“near”", "“far”")


def front(run):
    result = run()
    start, end = result.methods[0].run.alphas[[0, -1]]
    places = {"Nowhere": start, "To equal": 1 / 3, "To the best": result.objective.criterion.optimum}
    return min(places, key=lambda name: np.abs(places[name] - end).sum())


def playground(run):
    return ["0.1", "2.", "10"][run().run.alphas[-1].argmax()]


def slow_motion(run):
    return either(run().state.alpha[1] == 0, "Still 0", "A little")


def simplex(run):
    return either(np.ptp(run().runs[:, -1], axis=0).max() < 0.15, "One", "Three")


def em(run):
    result = run()
    gap = result.sampled[1] - result.criterion.optimum[1]
    return "On the best" if abs(gap) < 0.03 else either(gap < 0, "Short", "Beyond")


def error_bars(run):
    result = run()
    return either(
        any(each.code == "low-coverage" for each in result.verdict.warnings), "They miss", "They widen"
    )


def contingency(run):
    return either((run().alphas[-1] < 0.01).sum() > 5, "No", "Yes")


def gibbs(run):
    result = run()
    return either(np.mean(result.model.in_second_mode(result.estimates[0, -1])) > 0.8, "Few", "Most")


def paradox(run):
    return ["0.1", "Still 2", "10"][run().runs["double-rao-blackwell"].alphas[-1].argmax()]


def modes(run):
    return either(
        max(np.median(method.masses[:, -1]) for method in run().methods) < 0.01, "Neither", "Double"
    )


def variance(run):
    result = run()
    share = result.best_proposal[result.xs > 1.5].sum() / result.best_proposal.sum()
    return min({"7%": 0.07, "Half": 0.5, "All": 1}.items(), key=lambda choice: abs(choice[1] - share))[0]


def put(run):
    return either(run().alphas[-1, 0] < 0.85, "No", "Yes")


def amis(run):
    sizes = np.array([summary.ess for summary in run().history])
    return either((sizes[1:] / sizes[:-1]).min() < 0.7, "Yes", "No")


def amis_race(run):
    naive, _, modified, _ = np.median(run().distances[2], axis=1)
    return "Neither" if abs(np.log(naive / modified)) < 0.1 else either(naive < modified, "Naive", "Modified")


def amis_learning(run):
    result = run()
    early, late = (rms(result.centres[0, stages] - result.truth) for stages in (slice(5, 20), slice(25, 40)))
    return "It jitters" if 0.7 < late / early < 1.4 else either(late < early, "It settles", "Its errors")


def mcmc_wins(run):
    chain, _, amis = np.median(run().run_errors[:, -1], axis=-1)
    return either(chain < amis, "Yes", "No")


def filter_step(run):
    plain = partial(run, multipliers=False)
    ways = {"Choosing": run(), "More experts": plain(n_experts=6), "More iterations": plain(iterations=90)}
    (lower,) = [name for name, each in ways.items() if each.klds[-1] < each.estimator.optimal_kld - 0.05]
    return lower


def filter_record(run):
    bare, defended = (
        rms(each.filters["experts"].log_increments - each.record.log_increments)
        for each in (run(), run(tails="student", defensive=0.2))
    )
    return either(bare < defended, "Yes", "No")


def sojourns(run):
    result = run()
    printed = (1 + result.example.kappa * result.example.bound) ** -result.times
    return either((result.example.grid.total_variation(result.exact) <= printed).all(), "Yes", "No")


def jump_variances(run):
    return either(run().measured.argmin() == 6, "Yes", "No")


def stationary(run):
    return either(run().regeneration is None, "No", "Yes")


def papers(run):
    """The slides' table for its first kernel, beside a run of the same size."""
    printed = [0.33333, 0.24415, 0.19525, 0.10725, 0.08223, 0.06155, 0.04255, 0.0379, 0.0313, 0.0346]
    ours = outcome("playground/toy-2", seed=run.seed, n=100_000, iterations=9).run.alphas[:, 0]
    agreeing = np.cumprod(np.abs(ours - printed) < 0.02).sum()
    return {1: "Only the start", 3: "The first three", 10: "All"}.get(agreeing, "none of them")


def tempering(run):
    result = run()
    if result.sample.log_evidence > -0.5:
        return "Find it"
    return either(result.run.trusted, "Miss it, and see", "Miss it, and warn")


def arena(run):
    answers = [each.snapshots[-1] for each in run().results["adaptive-metropolis"][-1]]
    share = np.mean(np.vstack(answers)[:, 0] > 0)
    return "Almost none" if share < 0.25 else either(share < 0.6, "About half", "About 70%")


def your_problem(run):
    return either(run().verdict.warnings, "Return numbers", "Stop")


@pytest.mark.slow
@pytest.mark.parametrize("name", LESSONS)
def test_the_marked_choice_is_what_happens(name):
    lesson, observe, seen = LESSONS[name], globals()[name.replace("-", "_")], Counter()
    for seed in SEEDS:

        def run(seed=seed, **changes):
            return lesson.run(lesson.predicted().changed({"seed": seed, **changes}), silent)

        run.seed = seed
        seen[observe(run)] += 1
    start, count = seen.most_common(1)[0]
    assert [guess.right for guess in lesson.prediction.guesses if guess.text.startswith(start)] == [True], (
        seen
    )
    assert count >= 8, seen
