"""The account on the analyse page."""

from typing import Any

import pandas as pd
import streamlit as st

from cpcore import Change
from cpcore.changes import is_gradual
from cpdash.answers.account import export, pictures, report, sizes, unexplained
from cpdash.answers.account.story import assumed, tell
from cpdash.answers.account.study import Study, study_of
from cpdash.charts.panel import Panel
from cpdash.ui import (
    account_controls,
    allow_for,
    controls,
    display,
    marks_chart,
    marks_state,
    marks_table,
    results,
    series_chart,
    stretch,
)
from cpdash.ui.source import Source
from cpdash.ui.workspace import Lifetime, Slot

ROWS_IN_SIGHT = 12
HEIGHT_WITH_PROFILE = 500
TAKE_OUT = "Take out what is allowed for"

_WITHOUT_SEASON = Slot[bool]("without_season", False, Lifetime.SERIES)
_WITHOUT_KNOWN = Slot[bool]("without_known", False, Lifetime.SERIES)


def show(unmarked: Source) -> None:
    """Each part has its place first, since the controls that the account depends on come below it."""
    top, under = st.container(key="first_screen", gap="xsmall"), st.container()
    row, findings, marking = controls.row(), st.container(), marks_chart.is_on()
    st.subheader("What we assumed", anchor=False)
    columns = dict(zip(account_controls.MENUS, st.container(key="assumed").columns(5), strict=True))
    words = {name: column.empty() for name, column in columns.items()}
    overruled = account_controls.overrule(columns)
    with row:
        stretch.slider(unmarked.series, follows_drags=not marking)
        toggles = st.container(width="content", gap=None)
        assumptions = account_controls.assumptions(overruled)

    window = stretch.window()
    source, series = marks_state.applied(unmarked, window)
    chosen = stretch.in_force(source.series, window) + account_controls.in_force(assumptions)
    chosen = allow_for.in_force(source.document, source.options) + chosen
    # While they are being made, the marks are in sight, with an Undo of their own.
    chosen += [] if marking else marks_state.in_force(source.series)
    undo = None if marking else marks_state.undo_clearing()
    with top:
        study = results.computed(
            "account", source, (window, assumptions), lambda: study_of(series, assumptions), chosen, undo
        )
        if study:
            plain = study.account.period and toggles.toggle("Hide the season", key=_WITHOUT_SEASON.key)
            bare = pictures.known_parts(study) and toggles.toggle(TAKE_OUT, key=_WITHOUT_KNOWN.key)
            told = tell(study, results.as_text)
            results.verdict(told, source, chosen, undo)
            marks_state.offer_earlier(source.series)
            hint = st.empty()
        if marking:
            marks_chart.tools()
        if study:
            _chart(source, study, pictures.overview(study, not plain, not bare))
    if marking:
        with under:
            marks_table.show(source, study)
            if study:
                marks_chart.listen(source, study)
    for name, text in (assumed(study) if study else dict.fromkeys(words, "")).items():
        words[name].markdown(f"**{name}**  \n{text[:1].upper()}{text[1:]}")
    with findings:
        if not study:
            return
        st.container(key="details").markdown(" ".join(told.details))
        # Other settings give other rows, so each table has a tick of its own.
        ticked = Slot[Any](f"table_{hash((source.key, window, assumptions))}", None, Lifetime.SERIES)
        chosen_change = _table(study, ticked)
        if turns := export.turn_rows(study):
            with st.expander(export.TURNS):
                display.table(turns)
        results.known_tables(series, study.known)
        _evidence(study, chosen_change)
    results.downloads(
        {
            "Changes (CSV)": ("changes.csv", lambda: export.changes_csv(study)),
            "Report (HTML)": results.report_file(lambda: report.as_html(study, source.name), chosen),
            "Result (JSON)": ("result.json", lambda: export.as_json(study)),
            "Fit (CSV)": ("fit.csv", lambda: export.fit_csv(study)),
        }
    )
    with hint:  # last, since it may take a second
        allow_for.offer_hint(unmarked, series)


def _chart(source: Source, study: Study, overview: Panel) -> None:
    """Once marks are in play, what they leave unexplained goes under the series."""
    is_wanted = marks_chart.is_on() or study.series.whole.marks_in_force
    below = unexplained.panel(study) if is_wanted else None
    panels, height = ([overview, below], HEIGHT_WITH_PROFILE) if below else ([overview], series_chart.HEIGHT)
    if marks_chart.is_on():
        series_chart.show(panels, source.series, None, height)
    else:
        stretch.chart(panels, source.series, height)
    if below:
        st.container(key="unexplained_words").caption(unexplained.reading(study))


def _tick(study: Study, ticked: Slot[Any], click: series_chart.Click) -> None:
    """A click on a change in the chart ticks its row."""
    listed = export.listed(study)
    if click.dot is not None and (change := study.account.changes[click.dot]) in listed:
        ticked.set({"selection": {"rows": [listed.index(change)]}})


def _table(study: Study, ticked: Slot[Any]) -> Change | None:
    """The change whose evidence is wanted."""
    if not (rows := export.rows(study)):
        return None
    listed = export.listed(study)
    with st.container(key="changes_table"):
        if len(rows) == 1:
            display.table(rows)
            return listed[0]
        height = 35 * (min(len(rows), ROWS_IN_SIGHT) + 1) + 3
        state = st.dataframe(
            pd.DataFrame(rows),
            hide_index=True,
            height=height,
            key=ticked.key,
            on_select="rerun",
            selection_mode="single-row",
        )
        if not marks_chart.is_on():
            series_chart.listen(study.series, lambda click: _tick(study, ticked, click))
    return next((listed[row] for row in state["selection"]["rows"]), None)


def _evidence(study: Study, change: Change | None) -> None:
    if found := pictures.evidence(study, change):
        date = f" for {sizes.dated(study, change)}" if change else ""
        st.subheader(f"The evidence{date}", anchor=False)
        if found[0]:
            display.stacked([found[0]], "evidence", height=230)
        st.container(key="evidence_words").caption(found[1])
    elif not all(map(is_gradual, study.account.changes)):
        or_click = ", or click its dot on the chart" * (not marks_chart.is_on())
        st.markdown(f"To see the evidence for a change, tick its row{or_click}.")
