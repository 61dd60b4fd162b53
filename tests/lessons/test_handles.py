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
    """Three presses of a key on each dial, away from the nearer end."""
    values = []
    for dial in handle.dials:
        steps = 3 * dial.stride * (1 if dial.high - dial.value > dial.value - dial.low else -1)
        values.append(
            round(np.clip((round(dial.value / dial.step) + steps) * dial.step, dial.low, dial.high), 9)
        )
    return values


def looked_up(sway, values):
    if not sway.grid:
        return sway.table
    if sway.handle.shares and len(values) == 2:
        values = [values[0] / (1 - values[1]), values[1]]
    return RegularGridInterpolator(sway.grid, sway.table, bounds_error=False, fill_value=None)(values)[0]


def preview(mark, sway, values):
    found = looked_up(sway, values)
    if sway.how == "shift":
        return getattr(mark, sway.field) + found - looked_up(sway, [dial.value for dial in sway.handle.dials])
    return np.exp(found) if sway.how == "log" else found


@every_board
def test_both_ends_of_every_handle_are_allowed_settings(name):
    report = opened(name)
    assert handles_of(report)
    for handle in handles_of(report).values():
        lows = [dial.low for dial in handle.dials]
        for values in (lows, [handle.dials[0].high, *lows[1:]], [*lows[:-1], handle.dials[-1].high]):
            assert released(report, handle, values).changed({}) is not None


def previews(before, after, handle, values):
    """For each mark that follows the handle: what it showed, what then came, and the gap allowed."""
    for old, new in zip(before.board.charts, after.board.charts, strict=True):
        for index, mark in enumerate(old.marks):
            for sway in mark.sways:
                if sway.handle.key == handle.key:
                    shown, came = preview(mark, sway, values), getattr(new.marks[index], sway.field)
                    if handle.shares:  # a path is sketched at some of its steps
                        yield shown[[0, -1]], came[[0, -1]], 0.01
                    elif sway.field == "strength":
                        yield shown[:, 0], came, 0.05
                    else:
                        if came.ndim > 1:  # the frame that a handle sets, which is its first or its last
                            row = 0 if before.lesson.name == "em" else -1
                            shown, came = np.broadcast_to(shown, came.shape)[row], came[row]
                        yield shown, came, 0.02 * np.nanmax(abs(came))


@every_board
def test_the_new_run_has_its_handle_and_its_marks_where_the_drag_showed_them(name):
    before = opened(name)
    kinds = {(each.setting, each.part.strip(" 0123456789")): each for each in handles_of(before).values()}
    for handle in kinds.values():
        values = nudged(handle)
        after = before.lesson.report(released(before, handle, values))
        dials = handles_of(after)[handle.key].dials
        np.testing.assert_allclose([dial.value for dial in dials], values, atol=1e-4)
        followers = list(previews(before, after, handle, values))
        assert followers, handle.key
        for shown, came, allowed in followers:
            assert np.nanmax(abs(shown - came)) <= allowed, handle.key


def test_a_preview_of_the_wrong_place_is_caught():
    before = opened("front")
    for handle in handles_of(before).values():
        unmoved = previews(before, before, handle, nudged(handle))
        assert any(np.nanmax(abs(shown - came)) > allowed for shown, came, allowed in unmoved)
