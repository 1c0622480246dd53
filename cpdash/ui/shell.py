"""What surrounds every page: navigation, style, and progress for long work."""

import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from importlib.resources import files

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from cpcore.engine import reporting
from cpdash.charts.palette import INK_STYLE
from cpdash.launch import app_script
from cpdash.lessons import traffic
from cpdash.lessons.titles import TITLES
from cpdash.ui import controls, history

PAGES = {
    "Your data": {"analyse": "Analyse a series"},
    "New to the subject?": {"course": "Start the course"},
    "Learn": TITLES,
    "Chapter": {"figures": "The twelve figures"},
    "For teachers": {"homework": "Set homework"},
}
FIRST_STEP = {"step": "1"}
PATIENCE = 0.4  # seconds of work before the progress bar appears

ASSETS = files("cpdash.ui") / "assets"
STYLE, MARK = ((ASSETS / name).read_text("utf-8") for name in ("style.css", "mark.svg"))
SCRIPT = "".join(
    (ASSETS / f"{name}.js").read_text("utf-8") for name in ("history", "scrolling", "focus", "reload")
)

_inside: ContextVar[bool] = ContextVar("inside_shell", default=False)


@contextmanager
def _progress_shown() -> Iterator[None]:
    slot, due = st.empty(), time.monotonic() + PATIENCE

    def show(fraction: float) -> None:
        nonlocal due
        st.session_state.get("progress")  # touching the session lets Streamlit stop an outdated run
        if time.monotonic() > due:
            slot.progress(fraction, "Working… the controls stay live")
            due = time.monotonic() + 0.3

    with reporting(show):
        yield
    slot.empty()


def _is_infinite(text: str) -> bool:
    try:
        return math.isinf(float(text))
    except ValueError:
        return False


def _drop_infinite_parameters() -> None:
    """Streamlit ignores other bad values in a link, but its whole-number widgets raise on these."""
    if keys := [key for key in st.query_params if any(map(_is_infinite, st.query_params.get_all(key)))]:
        for key in keys:
            del st.query_params[key]
        st.rerun()


def page_of(name: str) -> StreamlitPage:
    title = next(pages[name] for pages in PAGES.values() if name in pages)
    return st.Page(app_script().parent / "pages" / f"{name}.py", title=title, default=name == "analyse")


def go_to(name: str, settings: Mapping[str, object], address: Mapping[str, str] | None = None) -> None:
    """`address` is followed as a link would be, so it must have no key that the present page has."""
    page = page_of(name)
    controls.leave_for(page.title, **settings)
    st.switch_page(page, query_params=address)


def main() -> None:
    st.set_page_config(page_icon=MARK, layout="wide", initial_sidebar_state=220)
    # Off in config.toml: a cold server would first send a sidebar of its own, whose width would stay.
    st.set_option("client.showSidebarNavigation", True)
    page = st.navigation({group: list(map(page_of, pages)) for group, pages in PAGES.items()}, expanded=True)
    st.set_page_config(page_title=f"{page.title} · cpdash")
    st.logo(MARK)
    from_history = history.restore_address()
    _drop_infinite_parameters()
    is_lesson = page.url_path in PAGES["Learn"]
    controls.enter(page.title, FIRST_STEP if is_lesson else {}, from_history=from_history)
    st.html(f"<style>{STYLE}{INK_STYLE}</style>")
    with controls.unseen("unseen_script"):
        st.html(f"<script>{SCRIPT}</script>", unsafe_allow_javascript=True)
    if not page.url_path:  # style.css shows this only while the sidebar is shut, as it is on a phone
        st.container(key="invitation").page_link(
            page_of("course"), label="New to the subject? Take the course"
        )
    token = _inside.set(True)
    try:
        with traffic.serving(), _progress_shown():
            page.run()
    finally:
        _inside.reset(token)
    from cpdash.lessons import warming  # only now, or the first page would wait for every lesson to load

    warming.start()


def ensure_shell() -> None:
    """Call first in each page: on a cold server, Streamlit runs a linked page without app.py."""
    if not _inside.get():
        main()
        st.stop()
