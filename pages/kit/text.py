"""Messages that may hold a visitor's text, shown as text and not as Markdown."""

import re
from collections.abc import Callable

import streamlit as st

_MARKUP = re.compile(r"[\\`*_\[\]<>#|~$&!]|^[-+]|(?<=^\d)[.)]")
# Streamlit also makes links of addresses, icons of :words: and arrows of ->. A word joiner stops that.
_AUTO_FORMATTED = re.compile(r":(?=\S)|@|(?i:www)(?=\.)|-(?=[->])|<(?=[-=])|[>~](?==)")


def escape_markdown(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", _AUTO_FORMATTED.sub("\\g<0>\u2060", text))


def show_message(box: Callable[[str], object], message: str) -> None:
    """Show the first line in `box`, and any others as code, since they may point into a formula."""
    first, _, rest = message.partition("\n")
    box(escape_markdown(first))
    if rest:
        st.code(rest, language=None)
