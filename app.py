"""PMC Lab. Start it with `pmc-lab` or `streamlit run app.py`."""

from pathlib import Path

import streamlit as st

from pages.kit.server import lifespan, middleware, on_script_error, routes

app = st.App(
    Path(__file__).resolve().parent / "pages" / "kit" / "shell.py",
    routes=routes(),
    middleware=middleware(),
    lifespan=lifespan,
    on_script_error=on_script_error,
)
