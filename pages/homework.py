import streamlit as st

from cpdash.homework.bundle import as_zip, make_homework
from cpdash.homework.topics import LENGTH
from cpdash.ui import controls, homework_controls
from cpdash.ui.shell import ensure_shell

ensure_shell()
controls.begin(
    "Set homework",
    f"Each student gets a series of {LENGTH} values and a one-page sheet of questions: is there a change, "
    "where, how large, at what threshold, and with what power? You get a key, with the truth, the answers "
    "that a correct analysis gives, and a picture for each student.",
)
roster, recipe = homework_controls.choose_roster(), homework_controls.choose_recipe()

if st.button("Make the homework", key="make", disabled=not (roster and recipe)) and roster and recipe:
    homework = make_homework(roster.students, recipe)
    st.session_state["homework_made"] = (roster, recipe), homework.summary, as_zip(homework)
made_for, summary, archive = st.session_state.get("homework_made", (None, "", b""))
if made_for == (roster, recipe):
    st.success(f"{summary} The download holds the key too, so hand out only its folder **students**.")
    st.download_button(
        "Homework and key (ZIP)",
        archive,
        "homework.zip",
        "application/zip",
        on_click="ignore",
        type="primary",
        key="download",
    )
