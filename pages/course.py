import streamlit as st

from cpdash.lessons.course import INTRODUCTION, LESSONS, QUESTION, SOURCE, directions, minutes
from cpdash.ui import controls
from cpdash.ui.shell import FIRST_STEP, PAGES, ensure_shell, go_to

ensure_shell()
controls.begin(QUESTION, INTRODUCTION)
st.markdown(directions(LESSONS.values()))
if st.button("Start with a game →", key="start", type="primary"):
    go_to(next(iter(LESSONS)), {})
with st.container(gap=None):
    for name, lesson in LESSONS.items():
        title = PAGES["Learn"][name]
        if st.button(f"**{title}** · {lesson.question} ({minutes(lesson)} min)", key=name, type="tertiary"):
            go_to(name, FIRST_STEP)
st.caption(f"{SOURCE} Teaching a class? Each lesson's **Explore** has all its views, with free controls.")
