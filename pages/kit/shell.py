"""The script that Streamlit reruns: the page's frame and the navigation."""

from pathlib import Path

import streamlit as st

from pages.kit.address import script_of
from pages.kit.room import show_invitation

# Each page's path in the URL, which is also its script's name, and its title.
GROUPS = {
    "Basics": {"importance": "Importance sampling", "mcmc": "Why not MCMC?", "jump": "Weights as time"},
    "PMC": {
        "front": "Failure against success",
        "playground": "Playground",
        "simplex": "Simplex",
        "double": "Double Rao-Blackwell",
        "variance": "Minimum variance",
        "error-bars": "Error bars",
        "contingency": "Contingency table",
    },
    "Beyond": {"amis": "AMIS and mixture PMC", "filter": "Particle filter", "papers": "The papers, rerun"},
    "Your problem": {"your-problem": "Formula and data"},
}


def _page(path: str, title: str) -> st.Page:
    return st.Page(script_of(path), title=title, url_path=path, default=path == "front")


st.set_page_config(page_title="PMC Lab", layout="wide", initial_sidebar_state=270)
st.html(Path(__file__).with_name("shell.css"))
groups = {group: [_page(*entry) for entry in pages.items()] for group, pages in GROUPS.items()}
page = st.navigation(groups, position="top")
show_invitation()
page.run()
