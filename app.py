"""PMC Lab. Start it with `pmc-lab` or `streamlit run app.py`."""

from pathlib import Path

import streamlit as st

from pages.kit.server import apologise, lifespan, routes

app = st.App(
    Path(__file__).resolve().parent / "pages" / "kit" / "shell.py",
    routes=routes(),
    lifespan=lifespan,
    on_script_error=apologise,
)
