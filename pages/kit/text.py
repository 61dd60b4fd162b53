"""Messages that may hold a visitor's text, shown as text and not as Markdown."""

import re
from collections.abc import Callable

import streamlit as st

_MARKUP = re.compile(r"[\\`*_\[\]<>#|~$&!]|^[-+]|(?<=^\d)[.)]")
# Streamlit also makes links of addresses, icons of :words: and arrows of ->. An unseen joiner stops that.
_MAGIC = re.compile(r":(?=\S)|@|(?i:www)(?=\.)|-(?=[->])|<(?=[-=])|[>~](?==)")


def literal(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", _MAGIC.sub("\\g<0>\u2060", text))


def say(box: Callable[[str], object], message: str) -> None:
    """Lines after the first keep their spacing, since they may point at a place in a formula."""
    first, _, rest = message.partition("\n")
    box(literal(first))
    if rest:
        st.code(rest, language=None)
