"""A known date, or the latest values, on the analyse page."""

from dataclasses import replace

import streamlit as st

from cpdash.answers.calendar import calendar_of
from cpdash.answers.effect import export, pictures, report, strength, words
from cpdash.answers.effect.comparison import Comparison, compare, usual_latest
from cpdash.answers.phrases import date
from cpdash.answers.typed_times import rows_between
from cpdash.series import Series
from cpdash.text import inert
from cpdash.ui import (
    account_controls,
    allow_for,
    display,
    in_force,
    marks_state,
    results,
    series_chart,
    stretch,
)
from cpdash.ui.offers import offer
from cpdash.ui.source import Source
from cpdash.ui.workspace import Lifetime, Slot

HEIGHT, CHECK_HEIGHT = 390, 260
FURTHEST_PLACEBOS = 3
PROMPT = "When did something happen, such as a launch or a new rule? Type the date, or click the chart."

_END = Slot[str]("known_end", "", Lifetime.FILE)
_RUNNING = Slot[bool]("shows_running", False, Lifetime.SERIES)
_PLACEBOS = Slot[bool]("shows_placebos", False, Lifetime.SERIES)


def _count(series: Series) -> Slot[int]:
    """Seven days are not seven weeks, so each period that a file can be read by has a count of its own."""
    return Slot(f"latest_{calendar_of(series).grain}", usual_latest(series), Lifetime.FILE)


def _latest_rows(series: Series) -> tuple[int, int]:
    st.markdown("Compare the last", width="content")
    last = st.number_input(
        "Observations", 1, 1_000_000, label_visibility="collapsed", width=130, **_count(series).control()
    )
    st.markdown("observations with what the past led one to expect.", width="content")
    return len(series) - last, len(series)


def _start(source: Source) -> Slot[str]:
    return Slot("known_start", source.example.start if source.example else "", Lifetime.FILE)


def _typed(label: str, slot: Slot[str], example: str) -> str:
    st.markdown(label, width="content")
    typed: str = st.text_input(
        label, placeholder=example, label_visibility="collapsed", width=135, **slot.control()
    )
    return typed.strip()


def _dated_rows(source: Source) -> tuple[int, int] | None:
    """Raises ValueError if a time can't be read."""
    series = source.series
    first = _typed("From", _start(source), f"e.g. {series.label(len(series) // 2)}")
    last = _typed("to", _END, "the end")
    if not first:
        return None
    return rows_between(series, first, last or None, ("The start", "The end"))


def _choose(source: Source, start: int, stop: int) -> None:
    """A callback: write these rows' times in the boxes."""
    series = source.series
    if start < stop:
        _start(source).set(series.label(start))
        _END.set(series.label(stop - 1) if stop < len(series) else "")
    series_chart.redraw()


def _offer_jump(source: Source, found: Comparison) -> None:
    if (row := found.basis.jump_row) is None:
        return

    def move_start() -> None:
        if found.latest:
            _count(source.series).set(len(source.series) - row)
        else:
            _choose(source, row, found.stop)

    offer("jump", "Did it begin then?", f"Compare from {date(source.series, row)}", move_start)


def _checks(found: Comparison) -> None:
    """Each is worked out only once it is opened, and the placebos take a fit each."""
    running = st.expander(pictures.CUMULATIVE, key=_RUNNING.key, on_change="rerun")
    if running.open:
        with running:
            display.stacked([pictures.cumulative(found)], "cumulative", CHECK_HEIGHT)
            st.caption(pictures.about_cumulative(found))
    placebos = st.expander(pictures.PLACEBOS, key=_PLACEBOS.key, on_change="rerun")
    if placebos.open:
        with placebos:
            if panel := pictures.placebos(found):
                display.stacked([panel], "placebos", CHECK_HEIGHT)
            st.container(key="placebo_words").caption(strength.about_placebos(found))
            if rows := strength.placebo_rows(found)[:FURTHEST_PLACEBOS]:
                st.caption("The furthest from 0:")
                display.table(rows)


def show(unmarked: Source, *, latest: bool) -> None:
    window = stretch.window()
    whole, series = marks_state.applied(unmarked, window)
    source, found, problem = replace(whole, series=series), None, ""
    top, findings = st.container(key="first_screen", gap="xsmall"), st.container()
    assumptions = account_controls.folded()
    chosen = stretch.in_force(whole.series, window) + account_controls.in_force(assumptions)
    chosen = allow_for.in_force(whole.document, whole.options) + marks_state.in_force(whole.series) + chosen
    with top:
        try:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="asked"):
                rows = _latest_rows(series) if latest else _dated_rows(source)
            if rows:
                settings = (*rows, assumptions, latest)
                found = results.kept("effect", whole, (window, settings), lambda: compare(series, *settings))
        except ValueError as error:
            problem = inert(str(error))
        if found:
            told = words.tell(found, results.as_text)
            results.verdict(told, whole, chosen, marks_state.undo_clearing())
            _offer_jump(source, found)
            hint = st.empty()
        else:
            st.error(problem) if problem else st.info(PROMPT)
            in_force.show(chosen)
        panel = pictures.overview(found) if found else results.data_alone(series)
        if latest:
            with st.container(key="chart"):
                display.stacked([panel], "latest", HEIGHT)
        else:
            series_chart.show([panel], series, lambda start, stop: _choose(source, start, stop), HEIGHT)
    with findings:
        if not latest:
            series_chart.listen(series, lambda click: _choose(source, click.row, len(series)))
        if not found:
            return
        st.container(key="details").markdown(" ".join(told.details))
        display.table(words.rows(found))
        results.known_tables(series, found.known)
        if not found.is_constant:
            _checks(found)
    results.downloads(
        {
            "Report (HTML)": results.report_file(lambda: report.as_html(found, source.name), chosen),
            "Result (JSON)": ("result.json", lambda: export.as_json(found)),
            "Forecast (CSV)": ("forecast.csv", lambda: export.forecast_csv(found)),
        }
    )
    with hint:  # last, since it may take a second
        allow_for.offer_hint(unmarked, series.window(0, found.start))
