"""Random sequences of a visitor's actions, with the app's promises checked after each.

`python -m tests.pages.walk ACTIONS SEED [LESSON ...]` takes ACTIONS steps from every lesson, or those named.
"""

import logging
import sys
import traceback
from collections import Counter

import numpy as np
import pytest

from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.settings import Text
from pmc_core.publish.saving import settings_file
from tests.pages.controls import TEXTS, changes_the_run, other_values, report_of
from tests.pages.reading import words
from tests.pages.tables import FIELD, line, workbook
from tests.pages.visitor import Visitor

# Each of these takes several seconds a run.
SLOW = {"douc-2-full", "figure-1-full", "figure-7", "many", "all", "cornebise", "marin", "slides"}
SLOW |= {"on-a-ring", "thirty-dimensions", "everyone", "full", "step_sizes"}
QUICK = {
    "arena": {"samplers": "plain, amis", "replicates": "3", "budget": "4000"},
    "your-problem": {"preset": "straight-line", "evaluations": "8000"},
}
GOOD_FILES = [line(), line(250_000, 3333), FIELD, workbook(Summary=line(1, 2), Data=FIELD)]
BAD_FILES = ["", "a,b\n1,2\n3,4,5,6\n", b"PK\x03\x04 cut short"]
SLIP = "2 (x"
# An offered action may be refused only for a limit that the message names.
LIMITS = ("too large for the app", "needs a reference run", "too small for the spread")


def entries(visitor):
    """Return all that the visitor has entered, as the page shows it."""
    shown = {each.key: each.value for each in visitor.widgets() if each.key and each.key != "pasted"}
    return shown, words(visitor.app.sidebar.caption), visitor.link


class Walk:
    def __init__(self, monkeypatch, name, seed):
        self.monkeypatch, self.rng = monkeypatch, np.random.default_rng([seed, list(LESSONS).index(name)])
        self.visitor = Visitor(monkeypatch, LESSONS[name].page, view=name, **QUICK.get(name, {}))
        self.addresses, self.files, self.log, self.typed = [], [], [], set()

    def pick(self, options):
        return (options := list(options))[self.rng.integers(len(options))]

    def controls(self):
        prefix = f"{self.visitor.lesson.settings.__name__}."
        found = {(each.key or "").removeprefix(prefix): each for each in self.visitor.widgets()}
        return {name: found[name] for name in self.visitor.settings.specs() if name in found.keys() - SLOW}

    def handles(self):
        if not self.visitor.has_run:
            return []
        board = report_of(self.visitor.lesson.name, self.visitor.settings).board
        return [
            each for screen in board.screens for panel in screen for each in getattr(panel, "handles", ())
        ]

    def actions(self):
        """Return the actions on offer. One that is listed twice is twice as likely."""
        app, controls = self.visitor.app, self.controls()
        found = [self.preset, self.edit, self.edit, self.back, self.load]
        found += [self.target] * 2 * ("target" in controls) + [self.drag] * 2 * bool(self.handles())
        found += [self.type] * 2 * bool(self.boxes()) + [self.press] * 3 * bool(self.visitor.buttons())
        found += [self.predict, self.click] * bool(self.visitor.player) + [self.view] * len(app.button_group)
        found += [self.upload] * 3 * any(each.label == "Your data" for each in app.file_uploader)
        return found + [self.choose] * bool(self.choices())

    def boxes(self):
        return [
            each
            for each in (*self.visitor.app.text_input, *self.visitor.app.text_area)
            if each.key != "pasted"
        ]

    def choices(self):
        return [each for each in self.visitor.app.selectbox if each.label in {"Sheet", "Column to explain"}]

    def did(self, *what):
        self.log.append(f"{self.visitor.lesson.name}: {what}"[:200])

    def preset(self):
        self.did(
            "preset", name := self.pick(each for each in self.visitor.lesson.presets if each not in SLOW)
        )
        self.visitor.enter("Preset", name)

    def edit(self, name=None):
        specs, controls = self.visitor.settings.specs(), self.controls()
        name = name or self.pick(each for each in controls if not isinstance(specs[each], Text))
        value = self.pick(each for each in other_values(self.visitor.settings, name) if each not in SLOW)
        self.did("set", name, value)
        self.visitor.run(controls[name].set_value(value).run)

    def target(self):
        self.edit("target")

    def type(self):
        box = self.pick(self.boxes())
        texts = TEXTS.get(box.key.rpartition(".")[2], ["2", "0.5", "1, 2"])
        self.did("type", box.key, text := self.pick([*texts, SLIP]))
        self.typed.add(text)
        self.visitor.run(box.set_value(text).run)
        return "own input"

    def drag(self):
        handle = self.pick(self.handles())
        values = [
            round(self.rng.uniform(slider.low, slider.high) / slider.step) * slider.step
            for slider in handle.sliders
        ]
        self.did("drag", handle.key, values)
        self.visitor.drag(handle.setting, handle.part, values)

    def click(self):
        self.did("click", spot := self.rng.uniform(0.2, 0.5, 2).tolist())
        self.visitor.tell_player("click", *spot)

    def predict(self):
        self.did("action", choice := self.pick(["predicted", "own"]))
        self.visitor.tell_player("action", choice)
        return "return" if choice == "own" else None

    def press(self):
        self.did("press", label := self.pick(self.visitor.buttons()))
        self.visitor.press(label)
        if label == "Use this table":
            return "own input"
        return "return" if label in {"Undo", "Redo", "Back to my model"} else None

    def choose(self):
        box = self.pick(self.choices())
        self.did("choose", box.label, option := self.pick(box.options))
        self.visitor.enter(box.label, option)

    def upload(self):
        self.did("upload", content := self.pick([*GOOD_FILES, *GOOD_FILES, *BAD_FILES]))
        table = self.visitor.snapshot.upload
        self.visitor.upload(content, f"file {len(self.log)}")
        if content in BAD_FILES:
            assert self.visitor.snapshot.upload == table and "could not use" in words(self.visitor.app.error)
            return "own input"
        return None

    def view(self):
        views = [name for name, each in LESSONS.items() if each.page == self.visitor.lesson.page]
        self.did("view", name := self.pick(views))
        self.visitor.run(self.visitor.app.button_group(key="view").set_value(name).run)
        return "return"

    def back(self):
        path, query = self.pick(self.addresses[-4:])
        self.did("back", path, query)
        self.visitor.go_to(path, **(query or {"returning": ""}))
        return "return"

    def load(self):
        self.did("load", file := self.pick(self.files))
        self.visitor.upload(file, "settings.json", "Load a settings file")
        return "return"

    def step(self):
        visitor = self.visitor
        self.addresses.append((visitor.lesson.page, dict(visitor.app.query_params)))
        self.files.append(settings_file(visitor.lesson, visitor.settings))
        lesson, snapshot, had_run = visitor.lesson, visitor.snapshot, visitor.has_run
        before = entries(visitor)
        kind = (action := self.pick(self.actions()))()
        self.check_the_page(is_offered=had_run and not kind, is_same_lesson=visitor.lesson is lesson)
        if visitor.lesson is lesson and visitor.snapshot != snapshot and "Undo" not in self.log[-1]:
            self.check_the_way_back(before)
        self.check_the_link()
        if visitor.has_run:
            name = self.pick(sorted(self.controls().keys() - {"answer"}))
            assert changes_the_run(visitor.lesson.name, visitor.settings, name), f"{name} is a dead control"
        return action.__name__

    def check_the_page(self, is_offered, is_same_lesson):
        visitor = self.visitor
        if visitor.has_run:
            return
        is_failing = not visitor.player or "failure" in visitor.player["about"]
        if is_failing:
            assert {"Back to the last result", "Open the lesson's example"} & set(visitor.buttons())
        if is_offered:
            assert visitor.player or not is_same_lesson, "the charts are gone"
            # The app cannot mend what the visitor typed, and does not replace it.
            values = visitor.settings.values()
            own = (
                self.typed & {values.get("formula"), values.get("bounds")} - {""} or visitor.snapshot.refused
            )
            errors = words(visitor.app.error)
            assert not errors or own or any(limit in errors for limit in LIMITS), errors

    def check_the_way_back(self, before):
        after = entries(self.visitor)
        assert entries(self.visitor.press("Undo")) == before
        assert entries(self.visitor.press("Redo")) == after

    def check_the_link(self):
        visitor = self.visitor
        path, query = visitor.link
        stranger = Visitor(self.monkeypatch, path, **query)
        without_data = {"data": ""} if visitor.settings.is_private else {}
        assert stranger.lesson is visitor.lesson
        assert stranger.settings == visitor.settings.changed(without_data)
        if "data" in query:
            assert "Upload the file again" in words(stranger.app.warning)
        elif visitor.has_run and visitor.settings.is_private and visitor.lesson.name == "arena":
            # A private run is not shared, and no two races take the same time.
            ours, theirs = (report_of("arena", each.settings).verdict for each in (visitor, stranger))
            assert stranger.has_run and ours == theirs
        elif visitor.has_run:
            assert stranger.player["payload"] == visitor.player["payload"]


def walk(monkeypatch, name, actions, seed):
    """Return how often each action was taken. A broken promise raises, with the steps that led to it."""
    path = Walk(monkeypatch, name, seed)
    try:
        return Counter(path.step() for _ in range(actions))
    except Exception as error:
        error.add_note("\n".join(path.log))
        raise


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    total, failures = Counter(), 0
    for start in sys.argv[3:] or LESSONS:
        try:
            total += walk(pytest.MonkeyPatch(), start, int(sys.argv[1]), int(sys.argv[2]))
            print(f"The walk from {start} passed.", flush=True)
        except Exception:
            failures += 1
            traceback.print_exc(limit=-3)
    print(f"{total.total():,} actions passed, and {failures} walks failed: {dict(total)}")
    sys.exit(bool(failures))
