"""Show a result's status: whose data it used, whether it is stale, and its verdict."""

import streamlit as st

from pages.kit.state import State
from pages.kit.text import escape_markdown, show_message
from pmc_core.lessons.kit.data_source import accepts_table, data_source_text, file_label
from pmc_core.lessons.kit.verdict import Verdict

_NO_VERDICT = "There is no verdict until the refused entry is mended."
_BOXES = {
    "holds": (st.info, "school"),
    "fails": (st.info, "help"),
    "trusted": (st.success, "verified"),
    "doubted": (st.warning, "warning"),
}


def show_missing_data(state: State) -> None:
    """Warn the visitor if they may think that the run uses their data, and it does not."""
    settings, upload = state.settings, state.upload
    if state.lacks_data:
        st.warning(
            "These settings were run on your own data, which a reload or a link does not bring back. Upload "
            "the file again in the sidebar."
        )
        st.button("Go on without my data", on_click=state.set_upload, args=(None,))
    elif upload and not settings.uses_own_data():
        if not settings.changed({"data": upload.table}).uses_own_data():
            reason = "these settings use no table"
        elif not accepts_table(settings, upload.table):
            reason = "its columns do not fit these settings"
        else:
            reason = "these settings were saved without it"
        show_message(st.info, f"For now, {file_label(upload.name)} is set aside: {reason}.")


def show_stale_warning(state: State) -> None:
    if state.is_stale:
        # shell.css fades the charts while this container is on the page.
        st.container(key="stale").warning(
            "Stale: the result below is of the last entries that were accepted, not of what is entered now."
        )


def show_data_source(state: State) -> None:
    if line := data_source_text(state.settings, state.upload.name if state.upload else ""):
        st.markdown(f"**{escape_markdown(line)}**")


def _is_without_data(state: State) -> bool:
    return bool(state.lacks_data or (state.upload and not state.settings.uses_own_data()))


def has_own_verdict(state: State) -> bool:
    """Return whether the run's verdict is shown as it is, with no word on stale entries or missing data."""
    return not (state.is_stale or _is_without_data(state))


def player_metadata(state: State, verdict: Verdict) -> dict[str, list[tuple[str, str]]]:
    """Return the conclusion that the player shows in place of the run's own, if there is one."""
    if state.is_stale:
        return {"conclusion": [("fails", _NO_VERDICT)]}
    if _is_without_data(state):
        return {"conclusion": [("fails", f"Without your data: {words}") for _, words in verdict.in_short()]}
    return {}


def show_verdict(state: State, verdict: Verdict) -> None:
    if state.is_stale:
        st.info(_NO_VERDICT)
        return
    for answer in verdict.answers():
        box, icon = _BOXES[answer.kind]
        text = (
            f"**{escape_markdown(answer.title)}** {escape_markdown(answer.text)}"
            if answer.title
            else escape_markdown(answer.text)
        )
        if _is_without_data(state):
            # The notice may have scrolled away, and green would be taken for a verdict on their data.
            box, text = st.info, f"Without your data: {text}"
        box(text, icon=f":material/{icon}:")
