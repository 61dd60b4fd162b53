import pytest

from pmc_core.lessons.course import LESSONS
from tests.pages.controls import changes_the_run
from tests.pages.walk import walk

# These have the most to get wrong, so their walks are longer.
BUSIEST = {"your-problem", "playground"}


@pytest.mark.slow
@pytest.mark.parametrize("name", LESSONS)
def test_a_random_walk_loses_nothing_and_meets_no_dead_end(monkeypatch, name):
    actions = 16 if name in BUSIEST else 3
    assert walk(monkeypatch, name, actions, seed=0).total() == actions


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes", "dead"),
    [
        ("slow-motion", {}, {"n", "iterations", "face"}),
        ("front", {}, {"face"}),
        ("simplex", {"kernels": "gaussian walk; cauchy walk"}, {"style"}),
        ("filter-step", {"n_experts": 1, "iterations": 3}, {"gates", "pooled"}),
        ("filter-step", {"iterations": 1}, {"batch", "step_size", "step_decay"}),
    ],
)
def test_a_setting_that_changes_nothing_has_no_control(arrive, name, changes, dead):
    visitor = arrive(LESSONS[name].page, view=name, **{key: str(value) for key, value in changes.items()})
    labels, specs = {widget.label for widget in visitor.widgets()}, visitor.settings.specs()
    assert "Seed" in labels and not labels & {specs[each].label for each in dead}
    assert not any(changes_the_run(name, visitor.settings, each) for each in dead)
