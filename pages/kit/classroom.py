"""The classroom's address and its QR code, for the projector."""

import io
import os

import segno
import streamlit as st

from pmc_core.cli.classroom import URL_VARIABLE


@st.dialog("Join on your own device")
def _show_qr_code(url: str) -> None:
    picture = io.BytesIO()
    segno.make(url, micro=False).save(picture, kind="png", scale=14)
    st.image(picture.getvalue(), width=400)
    st.subheader(url, anchor=False)


def show_classroom_button() -> None:
    if (url := os.environ.get(URL_VARIABLE)) and st.sidebar.button("Show the room's address"):
        _show_qr_code(url)
