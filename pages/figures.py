import streamlit as st

from cpdash.figures import CREDIT, FIGURES
from cpdash.figures.spec import SEED, Numbers
from cpdash.ui import controls, display
from cpdash.ui.shell import ensure_shell

ensure_shell()
controls.begin("The chapter's figures, live")
number = int(controls.view(*map(str, FIGURES), key="figure"))
figure = FIGURES[number]
st.subheader(f"Figure {number}. {figure.title}", anchor=False)
picture = st.empty()
st.markdown(figure.caption)

# Keys carry the figure's number, so that each figure opens at its own settings.
with controls.row():
    settings = {
        each.name: controls.seed(f"f{number}_seed")
        if each is SEED
        else controls.steps(each.label, f"f{number}_{each.name}", each.options, each.default, each.show)
        for each in figure.settings
    }
with st.container(horizontal=True, vertical_alignment="center"):
    st.button(
        "Back to the chapter's settings",
        key="reset",
        on_click=controls.restore,
        kwargs={"figure": str(number)},
        disabled=settings == figure.defaults,
    )
    image = st.radio("The camera on each chart saves", ("PNG", "SVG"), horizontal=True, key="image")
st.caption(f"{figure.ours} {CREDIT}")


def draw(numbers: Numbers, key: str) -> None:
    with picture.container():
        panels = figure.panels(numbers)
        display.side_by_side(
            panels, figure.columns, key, 270 if len(panels) > figure.columns else 350, image.lower()
        )


if figure.heavy and st.session_state.get("drawn") != (number, settings):
    draw(figure.run(**settings | {"replicates": max(settings["replicates"] // 10, 200)}), "sketch")
numbers = figure.run(**settings)
draw(numbers, f"figure_{number}")
st.session_state["drawn"] = (number, settings)

st.subheader("The text, and this run", anchor=False)
if settings | {"seed": 0} != figure.defaults:
    st.caption("The chapter's column describes the chapter's settings, and you have changed them.")
display.table([claim.row() for claim in figure.claims(numbers)])
st.caption("± is one standard error of the simulation.")

with st.container(horizontal=True):
    display.download_numbers(figure.panels(numbers), f"figure-{number:02}")
    st.download_button(
        "Python (recomputes it)", figure.snippet(settings), f"figure_{number:02}.py", on_click="ignore"
    )
st.expander("The Python").code(figure.snippet(settings))
