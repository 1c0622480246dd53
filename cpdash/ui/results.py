"""What the views of the analyse page do with a result: keep it, announce it, and offer it as files."""

import mimetypes
import re
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import streamlit as st

from cpcore.changes import Explained
from cpdash.answers.known.words import tables
from cpdash.answers.report import headed
from cpdash.answers.verdict import Verdict
from cpdash.charts.fits import data_line
from cpdash.charts.marked import LAYOUT_STYLE, series_panel
from cpdash.charts.panel import Panel
from cpdash.series import Series
from cpdash.text import inert, markdown_safe
from cpdash.ui import display, in_force, stretch
from cpdash.ui.in_force import InForce
from cpdash.ui.offers import offer_readings, offer_scan
from cpdash.ui.source import Source, show_warnings
from cpdash.ui.workspace import Lifetime, Slot

T = TypeVar("T")

_RESULT = Slot[tuple[Hashable, Any]]("result_in_use", (None, None), Lifetime.SERIES)

# The colour is in the tint and the edge, so that the words keep the page's own contrast.
STYLE = f"""<style>
.st-key-verdict [data-testid=stAlertContainer] {{ padding: .55rem .9rem; border-left: 5px solid; }}
.st-key-verdict p {{ color: light-dark(#1C2530, #E8ECF1); font-weight: 600; }}
:is([class*=st-key-offer_], .st-key-in_force) button {{ min-height: 0; padding-block: .1rem; }}
:is([class*=st-key-offer_], .st-key-in_force) p {{ font-size: .875rem; }}
html:not([data-lost]) [data-testid=stLayoutWrapper]:has(> .st-key-lost) {{ display: none; }}
.st-key-heading {{ margin-top: .2rem; }}
.st-key-heading h1 {{ padding: 0 !important; font-size: 1.45rem; }}
{LAYOUT_STYLE}</style>"""


def as_text(text: str) -> str:
    """A code span only where the text could be taken for Markdown."""
    unjoined = re.sub(r"(?<=\w)-(?=\w)", "", text)
    return text if all(each.isalnum() or each in " ()%,/…" for each in unjoined) else markdown_safe(text)


def kept(name: str, source: Source, settings: Hashable, compute: Callable[[], T]) -> T:
    """The result for the series in view, kept in this visitor's session alone."""
    question = (name, source.key, settings)
    if _RESULT.get()[0] != question:
        _RESULT.clear()  # a long series' old results go before the new are made
        _RESULT.set((question, compute()))
    result: T = _RESULT.get()[1]
    return result


def data_alone(series: Series) -> Panel:
    return series_panel(series, [data_line(series.times, series.values)])


def computed(
    name: str,
    source: Source,
    settings: Hashable,
    compute: Callable[[], T],
    chosen: Sequence[InForce],
    undo: Callable[[], None] | None = None,
) -> T | None:
    """The `kept` result; or None, with the reason, what was `chosen` and the data shown."""
    try:
        return kept(name, source, settings, compute)
    except ValueError as error:
        st.error(f"These settings don't suit this series. {inert(str(error))}")
        in_force.show(chosen, undo)
        display.stacked([data_alone(source.series)])
        return None


def headline(told: Verdict) -> None:
    box = {"change": st.success, "none": st.info, "doubtful": st.warning}[told.outcome]
    with st.container(key="verdict"):
        box(told.headline)


def verdict(
    told: Verdict, source: Source, chosen: Sequence[InForce], undo: Callable[[], None] | None = None
) -> None:
    """With the settings behind it, the reader's warnings, and the other questions that the file invites."""
    headline(stretch.named_in(told, source.series))
    in_force.show(chosen, undo)
    show_warnings((*told.warnings, *source.series.warnings))
    offer_readings(source)
    series = source.series
    if not (series.trials_name or series.drivers or series.controls):  # the other columns have their uses
        offer_scan(source.reading)


def known_tables(series: Series, known: Explained) -> None:
    for title, rows in tables(series, known).items():
        with st.expander(title):
            display.table(rows)


def report_file(make: Callable[[], str], chosen: Sequence[InForce]) -> tuple[str, Callable[[], str]]:
    """For `downloads`: a report whose first page lists the settings in force."""
    settings = "; ".join(setting.text for setting in chosen)
    lines = [f"Settings: {settings}"] * bool(settings)
    return "report.html", lambda: headed(make(), lines)


def downloads(files: dict[str, tuple[str, Callable[[], str]]]) -> None:
    """By label, each file's name and its maker."""
    with st.container(horizontal=True):
        for label, (name, make) in files.items():
            kind = "text/csv" if name.endswith(".csv") else mimetypes.guess_type(name)[0]
            st.download_button(label, make, name, kind, on_click="ignore", key=name.partition(".")[0])
