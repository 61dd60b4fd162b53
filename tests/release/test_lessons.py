"""Lessons, presets and settings keep their meaning, and saved files and links open whole.

The JSON, the settings files and the links were all written by the release.
"""

import json
from urllib.parse import parse_qsl, urlsplit

import pytest
from streamlit.testing.v1 import AppTest

from pages.kit.routing import page_script
from pmc_core.lessons import find_lesson
from tests.release import surface

RELEASED = {release: surface.read(release, "lessons.json") for release in surface.RELEASES}
every_release = pytest.mark.parametrize("release", RELEASED)
every_lesson = pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release, lessons in RELEASED.items() for name in lessons]
)


def assert_means(settings, released_values):
    """Settings that came later must be at their defaults, which are the released behaviour."""
    assert settings.values() == type(settings)().values() | released_values


@every_lesson
def test_defaults_and_presets(release, name):
    released, (lesson, _) = RELEASED[release][name], find_lesson(name)
    assert_means(lesson.settings(), released["defaults"])
    for preset, changes in released["presets"].items():
        assert_means(find_lesson(f"{name}/{preset}")[1], released["defaults"] | changes)


@every_release
def test_a_preset_alone_names_the_same_lesson(release):
    released = surface.read(release, "presets_alone.json")
    assert {preset: find_lesson(preset)[0].name for preset in released} == released


@every_lesson
def test_every_choice_and_both_ends_of_every_range_are_accepted(release, name):
    settings = find_lesson(name)[1]
    for setting, values in RELEASED[release][name]["accepted"].items():
        assert [getattr(settings.changed({setting: value}), setting) for value in values] == values


@pytest.mark.slow
@every_lesson
def test_a_settings_file_opens_whole(release, name):
    released, saved = RELEASED[release][name], surface.read(release, f"settings/{name}.json")["settings"]
    status, out, err = surface.printed("run", surface.saved(release, f"settings/{name}.json"), "--json")
    assert (status, err) == (0, "")
    content = json.loads(out)
    assert content["lesson"] == name
    assert {key: value for key, value in saved.items() if key != "data"}.items() <= content[
        "settings"
    ].items()
    assert set(released["json_keys"]) <= set(surface.key_paths(content))
    # Random streams are not promised, so the answer is held to its Monte Carlo error.
    for parameter, mean in released["result"].get("mean", {}).items():
        error = released["result"]["mean_error"][parameter] + content["mean_error"][parameter]
        assert content["mean"][parameter] == pytest.approx(mean, abs=4 * error)


@every_release
def test_one_of_the_files_holds_data(release):
    assert surface.read(release, "settings/your-problem.json")["settings"]["data"].count("\n") > 12


@pytest.mark.slow
@every_lesson
def test_a_link_opens_whole(release, name):
    link = urlsplit(RELEASED[release][name]["link"])
    app = AppTest.from_file(str(page_script(link.path[1:])), default_timeout=120)
    app.query_params.update(parse_qsl(link.query, keep_blank_values=True))
    app.session_state["downloads"] = True
    app.run()
    assert not app.exception and not app.error and app.get("bidi_component")
    assert [notice.value for notice in app.warning if "link" in notice.value] == []
    offered = urlsplit(app.code[0].value).query
    assert set(parse_qsl(link.query, keep_blank_values=True)) <= set(
        parse_qsl(offered, keep_blank_values=True)
    )
