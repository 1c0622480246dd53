"""The controls of the homework page."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from cpdash.homework.bundle import Recipe
from cpdash.homework.roster import LARGEST_FILE, MOST_STUDENTS, Roster, numbered, read_roster
from cpdash.homework.series import SHARE_WITH_CHANGE, checked_seed, new_seed, seed_warnings
from cpdash.homework.topics import POWER, TOPICS, chosen_topics
from cpdash.reading.limits import MEGABYTE
from cpdash.ui.source_controls import as_markdown

T = TypeVar("T")

NUMBER, UPLOAD, PASTE = "A number", "Upload a roster", "Paste names"
USUAL_CLASS = 30


def _ask_students() -> Roster | None:
    """None until there are names to read."""
    source = st.segmented_control(
        "Students", (NUMBER, UPLOAD, PASTE), default=NUMBER, required=True, wrap=True, **_kept("source")
    )
    if source == NUMBER:
        return numbered(
            st.number_input("How many", 1, MOST_STUDENTS, USUAL_CLASS, width=160, **_kept("size"))
        )
    if source == PASTE:
        data = st.text_area("One name a line", **_kept("names")).strip().encode()
        return read_roster(data) if data else None
    file = st.file_uploader(
        "A CSV file or a workbook", max_upload_size=LARGEST_FILE // MEGABYTE, key="homework_roster"
    )
    headings = st.text_input(
        "Headings of the columns that make up a name, with commas between",
        placeholder="worked out from the file",
        **_kept("columns"),
    )
    columns = [heading.strip() for heading in headings.split(",") if heading.strip()]
    return read_roster(file.getvalue(), columns) if file else None


def _ask_recipe() -> Recipe:
    topics = st.pills(
        "Topics",
        list(TOPICS),
        selection_mode="multi",
        default=list(TOPICS),
        format_func=lambda name: TOPICS[name].title,
        wrap=True,
        **_kept("topics"),
    )
    st.caption(
        f"Each student gets one of these at random. In every topic about {1 - SHARE_WITH_CHANGE:.0%} of "
        f"series have no change, and the robust test finds about {POWER:.0%} of the changes."
    )
    st.session_state.setdefault("homework_seed", new_seed())
    seed = st.text_input("Seed", width=320, **_kept("seed"))
    st.caption(
        "Keep the seed secret, since the key can be made from it. To add a student later, give the same seed "
        "and topics, which the key lists. Nobody else's files will change."
    )
    return Recipe(checked_seed(seed), chosen_topics(topics))


def _kept(name: str) -> dict[str, Any]:
    """For the session, and never in the address, where names and the seed would be shared by accident."""
    return {"key": f"homework_{name}", "persist_state": "session"}


def _explained(ask: Callable[[], T]) -> T | None:
    try:
        return ask()
    except ValueError as error:
        st.error(as_markdown(str(error)))
        return None


def choose_roster() -> Roster | None:
    roster = _explained(_ask_students)
    if roster and roster.notes:
        st.caption(" ".join(map(as_markdown, roster.notes)))
    return roster


def choose_recipe() -> Recipe | None:
    recipe = _explained(_ask_recipe)
    for warning in seed_warnings(recipe.seed) if recipe else ():
        st.warning(warning)
    return recipe
