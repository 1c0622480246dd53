import streamlit as st

from cpdash.figures import CREDIT, FIGURES
from cpdash.figures.spec import Numbers, Setting
from cpdash.ui import controls, display, save
from cpdash.ui.shell import ensure_shell

ensure_shell()
controls.begin("The chapter's figures, live")

# A bound menu would put its labels in the link, which names a figure by its number alone.
with controls.unseen():
    number = controls.widget(Setting("figure", "Figure's number", tuple(FIGURES), 1, widget="menu"))
figure, st.session_state["picker"] = FIGURES[number], number
with (top := st.container(horizontal=True, vertical_alignment="center")):
    st.selectbox(
        "Figure",
        list(FIGURES),
        format_func=lambda each: f"Figure {each}. {FIGURES[each].title}",
        key="picker",
        on_change=lambda: controls.move(figure=st.session_state["picker"]),
        label_visibility="collapsed",
    )

# Keys carry the figure's number, so that each figure opens at its own settings.
with st.container(key="figure_controls"), controls.row():
    settings = {each.name: controls.widget(each, f"f{number}_") for each in figure.settings}
top.button(
    "Back to the chapter's settings",
    key="reset",
    on_click=controls.restore,
    kwargs={"figure": number},
    disabled=settings == figure.defaults,
)
picture = st.empty()
st.markdown(figure.caption)
st.caption(f"{figure.ours} {CREDIT}")


def draw(numbers: Numbers, key: str) -> None:
    with picture.container():
        panels = figure.panels(numbers)
        display.side_by_side(panels, figure.columns, key, 270 if len(panels) > figure.columns else 350)


if figure.heavy and st.session_state.get("drawn") != (number, settings):
    draw(figure.run(**settings | {"replicates": max(settings["replicates"] // 10, 200)}), "sketch")
numbers = figure.run(**settings)
draw(numbers, f"figure_{number}")
st.session_state["drawn"] = (number, settings)
with top:
    save.image_buttons(figure.panels(numbers), figure.columns, f"figure-{number:02}")

st.subheader("The text, and this run", anchor=False)
if settings | {"seed": 0} != figure.defaults:
    st.caption("The chapter's column describes the chapter's settings, and you have changed them.")
display.table([claim.row() for claim in figure.claims(numbers)])
st.caption("± is one standard error of the simulation.")

with st.container(horizontal=True):
    display.download_numbers(figure.panels(numbers), f"figure-{number:02}")
    st.download_button(
        "Python (recomputes and draws it)",
        figure.snippet(settings),
        f"figure_{number:02}.py",
        on_click="ignore",
    )
st.expander("The Python").code(figure.snippet(settings))
