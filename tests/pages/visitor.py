"""A visitor of the whole app, who can also do what the player does in a browser: drag, click and predict."""

from urllib.parse import parse_qsl, urlsplit

from streamlit.testing.v1 import AppTest

from pages.kit import drags, page, player, routing
from pmc_core.lessons.course import LESSONS
from tests.harness import ROOT
from tests.pages.reading import follow, labelled, words
from tests.server.requests import fetch

EDITOR = "Model or log density"
_WIDGETS = ("selectbox", "multiselect", "slider", "number_input", "text_input", "text_area", "toggle")


class Visitor:
    """`player` has the arguments of the player on show, or None."""

    def __init__(self, monkeypatch, path, **query):
        self.monkeypatch, self.player, self.drags, self.callback = monkeypatch, None, [], None
        self.app = AppTest.from_file(str(ROOT / "pages/kit/shell.py"), default_timeout=300)
        self.run()
        self.go_to(path, **query)

    def _mount(self, address, about, on_click, on_action):
        """Fetches the run as the player would."""
        response = fetch(address, token=player.visitor().token)
        assert response.status == 200, response
        header, payload = response.run()
        about_all = header["about"] | about
        self.player = {"payload": payload, "about": about_all, "click": on_click, "action": on_action}
        player.show_player(address, about, on_click, on_action)

    def _sent_drags(self):
        # A page asks for the drags first, so this is where a callback of the player's would have run.
        if self.callback:
            self.callback, callback = None, self.callback
            callback()
        return {"lesson": self.drags[-1]["lesson"], "drags": self.drags[-1:]} if self.drags else None

    def run(self, rerun=None):
        self.player = None
        with self.monkeypatch.context() as patch:
            patch.setattr(page, "show_player", self._mount)
            patch.setattr(drags, "sent_drags", self._sent_drags)
            self.app.session_state["downloads"] = True
            (rerun or self.app.run)()
        assert not self.app.exception
        return self

    def go_to(self, path, **query):
        self.app.switch_page(f"../{routing.page_script(path).name}")
        return self.follow(**query)

    def follow(self, **query):
        return self.run(lambda: follow(self.app, **query))

    @property
    def lesson(self):
        return next(each for each in LESSONS.values() if each.question == self.app.title[0].value)

    @property
    def snapshot(self):
        return self.app.session_state[self.lesson.settings.__name__]

    @property
    def settings(self):
        return self.snapshot.settings

    @property
    def link(self):
        """The path and the query of "A link to this view"."""
        parts = urlsplit(next(code.value for code in self.app.code if code.value.startswith("/")))
        return parts.path[1:], dict(parse_qsl(parts.query, keep_blank_values=True))

    @property
    def text(self):
        app = self.app
        return words([*app.error, *app.warning, *app.info, *app.success, *app.markdown, *app.caption])

    @property
    def has_run(self):
        return bool(self.player) and "failure" not in self.player["about"] and not self.app.error

    def widgets(self):
        return [widget for kind in _WIDGETS for widget in getattr(self.app, kind)]

    def buttons(self):
        return [button.label for button in self.app.button if not button.disabled]

    def __getitem__(self, label):
        return labelled(self.widgets(), label).value

    def enter(self, label, value):
        return self.run(labelled(self.widgets(), label).set_value(value).run)

    def press(self, label):
        return self.run(labelled(self.app.button, label).click().run)

    def upload(self, content, name="mine.csv", label="Your data"):
        file = name, content.encode() if isinstance(content, str) else content, "text/csv"
        return self.run(labelled(self.app.file_uploader, label).set_value(file).run)

    def drag(self, setting, part, values):
        drag = {"lesson": self.lesson.name, "setting": setting, "part": part, "values": values}
        self.drags.append({"id": len(self.drags) + 1, **drag})
        return self.run()

    def tell_player(self, event, *arguments):
        callback = self.player[event]
        self.callback = lambda: callback(*arguments)
        return self.run()
