import streamlit as st

from cpdash.ui import account_controls, account_view, analysis_controls, analysis_view, controls, results
from cpdash.ui.shell import ensure_shell
from cpdash.ui.source import explain_reading, pick_source

ensure_shell()
st.html(results.STYLE)
heading = st.container(
    horizontal=True, horizontal_alignment="distribute", vertical_alignment="center", key="heading"
)
with heading:
    controls.begin("Did it change, when, and by how much?")

source = pick_source()
analysis_controls.forget_other_data(source)
with heading:
    view = account_controls.view(of_example=source.example is not None)

if view == account_controls.ACCOUNT:
    account_view.show(source)
else:
    analysis_view.show(source)
explain_reading(source)
