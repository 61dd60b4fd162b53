"""Recover when the settings give no run: reset those that became incompatible, or keep the last result."""

from dataclasses import dataclass, replace

import streamlit as st

from pages.kit import routing
from pages.kit.history import Snapshot
from pages.kit.runner import Runner, Stopped, clear_stop, show_busy
from pages.kit.state import State
from pages.kit.text import show_message
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.settings import Text
from pmc_core.server.results import RunResult
from pmc_core.server.scheduler import ServerBusy

_RESULT = "last result"


@dataclass(frozen=True)
class LastResult:
    run: RunResult
    snapshot: Snapshot


def remember(state: State, run: RunResult) -> None:
    state.amend(replace(state.snapshot, unchecked=frozenset()))
    st.session_state[_RESULT] = LastResult(replace(run, arrays=None), state.snapshot)


def last_result(state: State) -> LastResult | None:
    found: LastResult | None = st.session_state.get(_RESULT)
    return found if found and found.run.name == state.lesson.name else None


def _reset_notice(state: State, names: list[str]) -> str:
    specs = state.settings.specs()
    labels = " and ".join(f"“{specs[name].label}”" for name in names)
    instead = "the target's own kernels" if "kernels" in names else "the default"
    if "kernels" in specs and not state.settings.kernels and "alpha" in names:
        instead = "the target's own kernels and α"
    return f"The change did not suit your entry for {labels}, so this run uses {instead}. Undo goes back."


def reset_incompatible(state: State, runner: Runner) -> bool:
    """Reset settings that were chosen for another target or table, and return whether that helped.

    Each is tried alone before all are, so that the visitor keeps as many as possible.
    """
    settings, snapshot = state.settings, state.snapshot
    defaults = {
        name: "" if isinstance(spec, Text) else getattr(state.lesson.settings, name)
        for name, spec in reversed(settings.specs().items())
        if name in snapshot.unchecked
    }
    candidates = [name for name, default in defaults.items() if getattr(settings, name) != default]
    choices = [[name] for name in candidates if name != "kernels"] + [["kernels"]] * ("kernels" in candidates)
    for names in [*choices, candidates] if len(candidates) > 1 else choices:
        reset = settings.changed({name: defaults[name] for name in names})
        try:
            runner.run(state.lesson.name, reset)
        except Stopped:  # it ran for long enough to be stopped, so the settings are valid
            pass
        except PmcError:
            continue
        notice = _reset_notice(state, names)
        state.amend(replace(snapshot, settings=reset, unchecked=frozenset(), notice=notice))
        routing.mark_edited()
        return True
    return False


def show_failure(state: State, error: ServerBusy | PmcError) -> None:
    """Say why these settings gave no run, and offer a way to recover."""
    result = last_result(state)
    picture = " The picture below is of the run before." if result else ""
    # shell.css fades the charts while this container is on the page.
    with st.container(key="failure"):
        if isinstance(error, ServerBusy):
            return show_busy(picture)
        if isinstance(error, Stopped):
            st.warning(f"{error}{picture}")
        else:
            show_message(st.info if state.settings.awaits_data() else st.error, str(error))
        with st.container(horizontal=True, vertical_alignment="center"):
            if isinstance(error, Stopped):
                st.button("Run again", on_click=clear_stop, type="primary")
            if result and result.snapshot.settings != state.settings:
                st.button("Back to the last result", on_click=state.commit, args=(result.snapshot,))
            elif state.settings != (opening := state.lesson.opening()):
                st.button("Open the lesson's example", on_click=state.load, args=(opening, None))
            if result and not isinstance(error, Stopped):
                st.caption(picture, width="content")
