"""A handle keeps to its setting's range, and what it shows on the way is what the new run then shows."""

from functools import cache

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from pmc_core.lessons.course import LESSONS

SMALL = {"n": 200, "iterations": 4}
BOARDS = {
    "front": SMALL,
    "front/toy-1": SMALL,
    "front/stays-put": SMALL,
    "playground/banana": SMALL,
    "playground/douc-2": SMALL,
    "playground/typed": SMALL,
    "simplex/two-kernels": SMALL,
    "simplex/ten-kernels": SMALL,
    "slow-motion": {},
    "importance": {"n": 100},
    "importance/defensive": {"n": 100},
    "importance/skewed": {"n": 100},
    "dimension": {"n": 200},
    "resampling": {},
    "metropolis": {},
    "gibbs/trapped": {},
    "sojourns": {},
    "amis/recycling": {},
    "amis/mixture": {},
    "filter-step": {},
    "integral": {"runs": 20},
    "why-adapt": {"runs": 200},
    "by-hand": {},
    "em": {"n": 200},
    "amis-learning": {"runs": 10},
    "tempering": {"n": 200},
}
every_board = pytest.mark.parametrize("name", BOARDS)


@cache
def opened(name):
    lesson, _, preset = name.partition("/")
    lesson = LESSONS[lesson]
    settings = (lesson.preset(preset) if preset else lesson.settings()).changed(BOARDS[name])
    return lesson.report(settings)


def handles_of(report):
    return {handle.key: handle for chart in report.board.charts for handle in chart.handles}


def released(report, handle, values):
    settings = report.settings
    return settings.changed(report.lesson.charts.on_drag(settings, handle.setting, handle.part, values))


def nudged(handle):
    """Return the values after three key presses on each slider, away from the nearer end."""
    values = []
    for slider in handle.sliders:
        steps = 3 * slider.stride * (1 if slider.high - slider.value > slider.value - slider.low else -1)
        values.append(
            round(
                np.clip((round(slider.value / slider.step) + steps) * slider.step, slider.low, slider.high), 9
            )
        )
    return values


def interpolated(preview, values):
    if not preview.grid:
        return preview.table
    if preview.handle.on_simplex and len(values) == 2:
        values = [values[0] / (1 - values[1]), values[1]]
    return RegularGridInterpolator(preview.grid, preview.table, bounds_error=False, fill_value=None)(values)[
        0
    ]


def previewed_values(mark, preview, values):
    found = interpolated(preview, values)
    if preview.mode == "shift":
        return (
            getattr(mark, preview.field)
            + found
            - interpolated(preview, [slider.value for slider in preview.handle.sliders])
        )
    return np.exp(found) if preview.mode == "log" else found


@pytest.mark.slow
@every_board
def test_both_ends_of_every_handle_are_allowed_settings(name):
    report = opened(name)
    assert handles_of(report)
    for handle in handles_of(report).values():
        lows = [slider.low for slider in handle.sliders]
        for values in (lows, [handle.sliders[0].high, *lows[1:]], [*lows[:-1], handle.sliders[-1].high]):
            assert released(report, handle, values).changed({}) is not None


def preview_errors(before, after, handle, values):
    """For each mark that follows the handle: what it showed, what then came, and the gap allowed."""
    for old, new in zip(before.board.charts, after.board.charts, strict=True):
        for index, mark in enumerate(old.marks):
            for preview in getattr(mark, "previews", ()):
                if preview.handle.key == handle.key:
                    shown, actual = (
                        previewed_values(mark, preview, values),
                        getattr(new.marks[index], preview.field),
                    )
                    if handle.on_simplex:  # a path is sketched at some of its steps
                        yield shown[[0, -1]], actual[[0, -1]], 0.01
                    elif preview.field == "strength":
                        yield shown[:, 0], actual, 0.05
                    else:
                        if actual.ndim > 1:  # the frame that a handle sets, which is its first or its last
                            row = 0 if before.lesson.name == "em" else -1
                            shown, actual = np.broadcast_to(shown, actual.shape)[row], actual[row]
                        yield shown, actual, 0.02 * np.nanmax(abs(actual))


@pytest.mark.slow
@every_board
def test_the_new_run_has_its_handle_and_its_marks_where_the_drag_showed_them(name):
    before = opened(name)
    kinds = {(each.setting, each.part.strip(" 0123456789")): each for each in handles_of(before).values()}
    for handle in kinds.values():
        values = nudged(handle)
        after = before.lesson.report(released(before, handle, values))
        sliders = handles_of(after)[handle.key].sliders
        np.testing.assert_allclose([slider.value for slider in sliders], values, atol=1e-4)
        followers = list(preview_errors(before, after, handle, values))
        assert followers, handle.key
        for shown, actual, allowed in followers:
            assert np.nanmax(abs(shown - actual)) <= allowed, handle.key


def test_a_preview_of_the_wrong_place_is_caught():
    before = opened("front")
    for handle in handles_of(before).values():
        unmoved = preview_errors(before, before, handle, nudged(handle))
        assert any(np.nanmax(abs(shown - actual)) > allowed for shown, actual, allowed in unmoved)
