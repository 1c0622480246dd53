"""The yardstick for a repaint: one slider, and `?charts=` line charts of 2,000 points."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

st.set_page_config(layout="wide")
seed = st.select_slider("Seed", range(14), 4, key="n")
for index, column in enumerate(st.columns(int(st.query_params["charts"]))):
    walk = np.random.default_rng([seed, index]).standard_normal(2_000).cumsum()
    column.plotly_chart(go.Figure(go.Scatter(y=walk, mode="lines")), height=330, key=f"chart_{index}")
