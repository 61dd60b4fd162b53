"""What a page does when its settings give no run: reset what no longer suits, or keep the last result."""

from dataclasses import dataclass, replace

import streamlit as st

from pages.kit import address
from pages.kit.hall import Busy
from pages.kit.history import Snapshot
from pages.kit.served import Served
from pages.kit.state import State
from pages.kit.text import say
from pages.kit.waiting import Runner, Stopped, run_again, show_busy
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.settings import Text

_RESULT = "last result"


@dataclass(frozen=True)
class Result:
    run: Served
    snapshot: Snapshot


def remember(state: State, run: Served) -> None:
    state.amend(replace(state.snapshot, unchecked=frozenset()))
    st.session_state[_RESULT] = Result(replace(run, numbers=None), state.snapshot)


def last_result(state: State) -> Result | None:
    found: Result | None = st.session_state.get(_RESULT)
    return found if found and found.run.name == state.lesson.name else None


def _reset_notice(state: State, names: list[str]) -> str:
    specs = state.settings.specs()
    labels = " and ".join(f"“{specs[name].label}”" for name in names)
    instead = "the target's own kernels" if "kernels" in names else "the default"
    if "kernels" in specs and not state.settings.kernels and "alpha" in names:
        instead = "the target's own kernels and α"
    return f"The change did not suit your entry for {labels}, so this run uses {instead}. Undo goes back."


def reset_unsuited(state: State, runner: Runner) -> bool:
    """Reset settings that were chosen for another target or table, if the run then works, and say whether.

    Each is tried alone before all are, so that the visitor keeps as many as possible.
    """
    settings, snapshot = state.settings, state.snapshot
    blanks = {
        name: "" if isinstance(spec, Text) else getattr(state.lesson.settings, name)
        for name, spec in reversed(settings.specs().items())
        if name in snapshot.unchecked
    }
    suspects = [name for name, blank in blanks.items() if getattr(settings, name) != blank]
    choices = [[name] for name in suspects if name != "kernels"] + [["kernels"]] * ("kernels" in suspects)
    for names in [*choices, suspects] if len(suspects) > 1 else choices:
        reset = settings.changed({name: blanks[name] for name in names})
        try:
            runner.run(state.lesson.name, reset)
        except Stopped:  # it ran for long enough to be stopped, so it suits
            pass
        except PmcError:
            continue
        notice = _reset_notice(state, names)
        state.amend(replace(snapshot, settings=reset, unchecked=frozenset(), notice=notice))
        address.note_edit()
        return True
    return False


def show_failure(state: State, error: Busy | PmcError) -> None:
    """Say why there is no run of these settings, and offer a way on."""
    result = last_result(state)
    picture = " The picture below is of the run before." if result else ""
    # shell.css fades the charts while this container is on the page.
    with st.container(key="failure"):
        if isinstance(error, Busy):
            return show_busy(picture)
        if isinstance(error, Stopped):
            st.warning(f"{error}{picture}")
        else:
            say(st.info if state.settings.awaits_data() else st.error, str(error))
        with st.container(horizontal=True, vertical_alignment="center"):
            if isinstance(error, Stopped):
                st.button("Run again", on_click=run_again, type="primary")
            if result and result.snapshot.settings != state.settings:
                st.button("Back to the last result", on_click=state.commit, args=(result.snapshot,))
            elif state.settings != (opening := state.lesson.opening()):
                st.button("Open the lesson's example", on_click=state.load, args=(opening, None))
            if result and not isinstance(error, Stopped):
                st.caption(picture, width="content")
