import streamlit as st

from cpdash.ui import (
    account_view,
    allow_for,
    controls,
    effect_view,
    marks_chart,
    marks_state,
    one_change_view,
    results,
    scan_view,
    views,
)
from cpdash.ui.offers import offer_scan
from cpdash.ui.shell import ensure_shell
from cpdash.ui.source import explain_reading, note_address, open_picker, steer

ensure_shell()
st.html(results.STYLE)
heading = st.container(
    horizontal=True, horizontal_alignment="distribute", vertical_alignment="center", key="heading"
)
with heading:
    controls.begin("Did it change, when, and by how much?")

picker = open_picker()
source = picker.source
marks_state.follow(picker)
with heading:
    asking = st.container(horizontal=True, width="content", gap="xsmall", vertical_alignment="center")
with asking:
    view = views.choose(of_example=bool(source and source.example), several=picker.several is not None)
steer(picker, all_series=view == views.ALL_SERIES)
if picker.document and view != views.ONE_CHANGE:
    with asking:
        allow_for.control(picker.document, all_series=view == views.ALL_SERIES)
if source and view == views.ACCOUNT:
    with picker.row:
        marks_chart.switch()

if view == views.ALL_SERIES and picker.several:
    scan_view.show(*picker.several)
elif source is None:
    offer_scan(picker.document.reading if picker.document else None)
elif view == views.ONE_CHANGE:
    marks_state.note_unused(source.series)
    one_change_view.show(source)
elif view == views.ACCOUNT:
    account_view.show(source)
else:
    effect_view.show(source, latest=view == views.LATEST)
if source:
    explain_reading(source)
note_address()
