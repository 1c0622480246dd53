import streamlit as st

from cpdash.ui import account_controls, account_view, controls, one_change_controls, one_change_view, results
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
one_change_controls.forget_other_data(source)
with heading:
    view = account_controls.view(of_example=source.example is not None)

if view == account_controls.ACCOUNT:
    account_view.show(source)
else:
    one_change_view.show(source)
explain_reading(source)
