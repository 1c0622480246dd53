import streamlit as st

from cpdash.lessons.course import LESSONS, minutes
from cpdash.ui import controls
from cpdash.ui.shell import FIRST_STEP, PAGES, ensure_shell, go_to

ensure_shell()
controls.begin(
    "How can you tell that something has changed?",
    "A river runs lower, a machine drifts out of true, a new law saves lives. The moment when a series of "
    "measurements changes is a **change-point**, and noise can both hide one and fake one. This course "
    "teaches how to find one, how to date and measure it, and when to doubt it.",
)
st.markdown(
    f"Allow about **{round(sum(map(minutes, LESSONS.values())), -1)} minutes**, in as many sittings as you "
    "like. You need only know what a mean and a standard deviation are. Each step asks a question: choose "
    "your prediction, press **Try** to see the picture and the reason, then press **Next**."
)
if st.button("Start with a game →", key="start", type="primary"):
    go_to(next(iter(LESSONS)))
with st.container(gap=None):
    for name, lesson in LESSONS.items():
        title = PAGES["Learn"][name]
        if st.button(f"**{title}** · {lesson.question} ({minutes(lesson)} min)", key=name, type="tertiary"):
            go_to(name, **FIRST_STEP)
st.caption(
    "The course follows a chapter by Paul Fearnhead and Piotr Fryzlewicz, “Detecting a Single Change-point”. "
    "Teaching a class? Each lesson's **Explore** has all its views, with free controls."
)
