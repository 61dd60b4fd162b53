"""The player's rival: the front page's charts, re-sent with st.plotly_chart at every step."""

from dataclasses import replace

import numpy as np
import streamlit as st
from pmc_core.viz.figures import figure

from pmc_core.lessons import run_lesson


def still(mark, frame):
    arrays = {
        name: value[frame] for name in ("x", "y", "low", "size") if np.ndim(value := getattr(mark, name)) > 1
    }
    if mark.reveal is not None:
        arrays |= {
            name: arrays.get(name, value)[: mark.reveal[frame]]
            for name in ("x", "y", "low")
            if (value := getattr(mark, name)) is not None
        }
    return replace(mark, reveal=None, groups=None, **arrays)


board = st.cache_resource(lambda: run_lesson("front").board)()
st.set_page_config(layout="wide")
st.button("Step")
step = st.session_state["step"] = st.session_state.get("step", -1) + 1
columns = st.columns(3)
for index, chart in enumerate(board.charts):
    drawn = figure(replace(chart, marks=[still(mark, step % len(board.captions)) for mark in chart.marks]))
    drawn["layout"] |= {"meta": step, "height": 220}
    columns[index % 3].plotly_chart(drawn, key=f"chart {index}")
